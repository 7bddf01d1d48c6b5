"""The recipe of docs/architecture.md: a new term in `rules` reaches pricing, timing, search and reasons."""

import pytest

from gpsched import evaluate, solve
from gpsched.model import Site, rules, unserved
from gpsched.model.terms import Term
from gpsched.search.kernels import problem_data
from tests.days import plane_day, route


@pytest.fixture
def _no_work_after_noon(monkeypatch):
    usual = rules.farm_terms

    def farm_terms(problem, farm, given, *more, **named):
        yield from usual(problem, farm, given, *more, **named)
        for visit in ((farm.id, service) for service in given):
            yield Term("heat", visit, 0.0, 720.0, (visit, "end"))

    monkeypatch.setitem(rules.RULE_TEXTS, "heat", "{farm} is worked {amount} min past noon.")
    for module in (rules, unserved, problem_data):
        monkeypatch.setattr(module, "farm_terms", farm_terms)


@pytest.mark.usefixtures("_no_work_after_noon")
def test_one_term_is_enough():
    day = plane_day(
        *(Site(name, 1, 0, opens, 800, 900) for name, opens in zip("ABC", (680, 680, 700), strict=True))
    )
    broken = evaluate(day, [route("grader", "A", "B")], retime=True).violations
    assert [str(rule) for rule in broken] == ["B is worked 20 min past noon."]
    plan = solve(day, iterations=200, workers=1)
    assert sorted(r.farms for r in plan.routes) == [("A",), ("B",)]
    assert [(left.farm, left.cause) for left in plan.unserved] == [("C", "other_rule")]
