"""Random runs of events on random days. Each event could be true, so a refusal fails the test."""

import json
import random

import pytest

from gpsched import evaluate, solve
from gpsched.model import VisitId
from gpsched.running import (
    BrokeDown,
    Cancelled,
    Event,
    OrderChanged,
    Repaired,
    Replanned,
    RunningDay,
    RunningLate,
    SentToFallback,
    VisitDone,
    VisitMissed,
    apply,
    take_back,
    trucks_of,
)
from gpsched.running.facts import under_way
from tests.days import any_day

SEARCH = {"iterations": 100, "workers": 1}


def truck_events(rng, day, now_min):
    for truck in sorted(day.status.broken):
        yield Repaired(now_min, truck)
    if working := [truck for truck in trucks_of(day) if truck not in day.status.broken]:
        truck = rng.choice(working)
        visit = under_way(day.problem, day.at(now_min), truck)
        unfinished = visit.id if visit and rng.random() < 0.7 else None
        yield RunningLate(now_min, truck, 40, unfinished)
        yield BrokeDown(now_min, truck, unfinished)


def farm_events(rng, day, now_min):
    farm = rng.choice(day.problem.table.farms)
    key = VisitId(farm.id, rng.choice(farm.services))
    kg, planned = farm.kg(key.service), day.plan.visits.get(key)
    yield Cancelled(now_min, farm.id)
    yield OrderChanged(now_min, farm.id, {key.service: round(0.8 * kg, 1)})
    if trucks := [truck for truck in trucks_of(day) if day.problem.visit_id(truck, farm.id) == key]:
        end_min = now_min - rng.uniform(0, 30)
        start_min = end_min - rng.uniform(5, 90)
        for times in ((None, None), (start_min, None), (None, end_min), (start_min, end_min)):
            truck = planned.vehicle if planned and rng.random() < 0.7 else rng.choice(trucks)
            yield VisitDone(now_min, *key, 1.2 * kg, *times, truck)
    if planned and planned.start_min < now_min and key not in day.done:
        yield VisitMissed(now_min, *key)
    begun = [v for v in day.plan.visits.values() if v.farm.id == farm.id and v.start_min < now_min]
    if day.problem.may_fall_back(farm) and not begun:
        yield SentToFallback(now_min, *key)


def after_one_more(rng, day, now_min):
    last_of_each = {event.subject: event for event in day.events if event.can_be_taken_back}
    if last_of_each and rng.random() < 0.25:
        return take_back(day, rng.choice(list(last_of_each.values())).id, now_min, **SEARCH)
    events = [Replanned(now_min), *truck_events(rng, day, now_min)]
    if day.problem.table.farms:
        events += farm_events(rng, day, now_min)
    after = apply(day, rng.choice(events), **SEARCH)
    assert len(after.events) == len(day.events) + 1
    return after


def assert_reports_stand(day):
    for key, report in day.done.items():
        visit = day.plan.visits[key]
        assert (visit.vehicle, visit.kg) == (report.vehicle, report.kg)
        assert visit.start_min < visit.end_min <= report.at_min + 1e-6
        assert report.start_min in (None, pytest.approx(visit.start_min))
        assert report.end_min in (None, pytest.approx(visit.end_min))


def assert_reload_changes_nothing(day):
    reloaded = evaluate(day.problem, day.plan.routes)
    assert reloaded.cost.total == pytest.approx(day.plan.cost.total)
    assert list(map(str, reloaded.violations)) == list(map(str, day.plan.violations))
    for event in day.events:
        stored = Event.from_dict(json.loads(json.dumps(event.to_dict())))
        assert (stored, stored.id, stored.replaced) == (event, event.id, event.replaced)


@pytest.mark.parametrize("seed", range(12))
def test_any_run_of_possible_events_is_taken_and_keeps_what_was_observed(seed):
    rng, problem = random.Random(seed), any_day(seed)
    day = RunningDay(problem, solve(problem, **SEARCH))
    now_min = min((visit.start_min for visit in day.plan.visits.values()), default=480)
    for _step in range(12):
        now_min += rng.choice([0, 5, 60])
        day = after_one_more(rng, day, now_min)
        assert_reports_stand(day)
        assert_reload_changes_nothing(day)
        ahead = [visit for visit in day.plan.visits.values() if visit.start_min >= now_min]
        assert not {visit.vehicle for visit in ahead} & day.status.broken
