"""Events as they are stored, and as the earlier releases stored them."""

import json
from dataclasses import replace

import pytest

from gpsched import InputError, evaluate
from gpsched.model import VehicleId, VisitId
from gpsched.running import (
    BrokeDown,
    Cancelled,
    Event,
    RunningDay,
    RunningLate,
    VisitDone,
    VisitMoved,
    take_back,
)
from tests.dispatch.small_days import GRADER_1, GRADER_2, QUICK, stops
from tests.running.reported_days import day_after, done, late

PLAIN = {"at_min": 640, "farm_label": "", "vehicle": None, "late_min": 0.0, "planned": True}
AT_A = {"farm_label": "Wang", "farm": "A", "service": "grading"}
TRUCK = {"vehicle": ["grader", 1]}


@pytest.mark.parametrize(
    ("document", "event"),
    [
        ({"kind": "cancelled", "farm_label": "Wang"}, Cancelled(640, "", farm_label="Wang")),
        (
            {"kind": "late", "late_min": 30, "planned": False} | TRUCK,
            RunningLate(640, GRADER_1, 30, planned=False),
        ),
        (
            {"kind": "late", "late_min": 30, "unfinished": True} | TRUCK | AT_A,
            RunningLate(640, GRADER_1, 30, VisitId("A", "grading")),
        ),
        (
            {"kind": "broken", "unfinished": True} | TRUCK | AT_A,
            BrokeDown(640, GRADER_1, VisitId("A", "grading"), farm_label="Wang"),
        ),
        ({"kind": "moved"} | TRUCK | AT_A, VisitMoved(640, "A", "grading", GRADER_1, farm_label="Wang")),
        (
            {"kind": "done", "kg": 950, "end_min": 638} | AT_A,
            VisitDone(640, "A", "grading", 950, None, 638, farm_label="Wang"),
        ),
    ],
    ids=["cancelled", "only noted", "not reached", "unfinished", "moved", "done"],
)
def test_version_1_still_reads(document, event):
    stored = Event.from_dict(PLAIN | document | {"id": "0"})
    assert (stored, stored.id) == (event, "0")


def test_a_done_visit_of_version_1_still_knows_what_was_ordered_and_promised():
    route = {"vehicle_type": "grader", "number": 1, "stops": [{"farm": "A", "start_min": 600}]}
    replaced = {"order": {"id": "A", "grading_kg": 900, "precooling_kg": 600}, "routes": [route]}
    replaced |= {"digest": "", "status": {}, "pins": {}}
    report = Event.from_dict(
        PLAIN | AT_A | {"kind": "done", "kg": 950, "start_min": 610, "replaced": replaced}
    )
    assert (report.promised_start_min, report.replaced.order) == (600, {"grading_kg": 900})
    day = day_after()
    assert RunningDay(day.problem, day.plan, events=(report,)).done["A", "grading"].vehicle == GRADER_1


def test_version_2_still_reads():
    document = {"format_version": 2, "kind": "done", "id": "7f", "at_min": 640, "farm": "A"}
    document |= {"service": "grading", "kg": 950, "vehicle": ["grader", 2], "promised_start_min": 600}
    report = VisitDone(640, "A", "grading", 950, vehicle=GRADER_2, promised_start_min=600, id="7f")
    assert Event.from_dict(document) == report
    assert json.loads(json.dumps(report.to_dict())) == document


@pytest.mark.parametrize("document", [None, [], {}, {"kind": "flood"}, PLAIN | {"kind": "late"}])
def test_a_damaged_event_is_refused(document):
    with pytest.raises(InputError, match="damaged"):
        Event.from_dict(document)


def test_an_event_of_a_later_version_is_refused():
    with pytest.raises(InputError, match="format version 3"):
        Event.from_dict(late(640, 5).to_dict() | {"format_version": 3})


def test_a_renumbered_event_names_its_truck_anew_and_can_still_be_taken_back_exactly():
    numbers = {GRADER_1: VehicleId("grader", 3)}
    before, day = day_after(), day_after(done(640, "A"), late(641, 25))
    events = tuple(event.renumbered(numbers) for event in day.events)
    assert [event.vehicle for event in events] == [("grader", 3)] * 2
    routes = [replace(route, number=3) if route.vehicle == GRADER_1 else route for route in day.plan.routes]
    day = RunningDay(
        day.problem, evaluate(day.problem, routes), day.status.renumbered(numbers), events=events
    )
    day = take_back(day, events[1].id, 642, **QUICK)
    assert day.plan.search is None
    assert stops(day.plan)["grader", 3] == stops(before.plan)[GRADER_1]
