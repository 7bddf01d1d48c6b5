from gpsched import evaluate
from gpsched.dashboard import bounding
from gpsched.search.bound import branching
from gpsched.service import plans
from tests.dashboard.server import finish_jobs, open_app


def test_a_stopped_bound_is_shown_for_as_long_as_it_covers_the_plan(monkeypatch):
    def sentences():
        return [line.value for line in app.markdown if "No plan can cost less" in line.value]

    monkeypatch.setattr(bounding, "SECONDS", 3600)
    app = open_app()
    work = app.session_state["workspace"]
    whole = work.planned.plan
    assert not sentences()
    app.button(key="bound").click().run()
    work.jobs[bounding.JOB].stop()
    finish_jobs(app)
    assert len(sentences()) == 1 and 0 < work.planned.bound.cost <= whole.cost.total
    assert sentences()[0] in [line.value for line in open_app().markdown], "It outlasts a reload."

    work.do(plans.adopt_plan, work.problem, evaluate(work.problem, []), "No visits")
    app.run()
    assert app.button(key="bound") and not sentences()
    work.do(plans.adopt_plan, work.problem, whole, "All visits")
    app.run()
    assert sentences()
    problem = work.problem.with_rules(late_cost_per_min=0)
    work.do(plans.adopt_plan, problem, evaluate(problem, whole), "Other rules")
    app.run()
    assert app.button(key="bound") and not sentences()


def test_a_failed_bound_is_said_and_leaves_the_plan(monkeypatch):
    def fail(*_arguments):
        raise MemoryError

    monkeypatch.setattr(branching, "branch_and_price", fail)
    app = open_app()
    work = app.session_state["workspace"]
    planned = work.planned
    finish_jobs(app.button(key="bound").click().run())
    assert "The lower bound could not be worked out" in app.error[0].value
    assert work.planned is planned
