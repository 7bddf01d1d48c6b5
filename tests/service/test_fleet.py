"""A day's fleet and the standing fleet: what a change reaches, and what follows a truck."""

import datetime
import random
from dataclasses import replace

import pytest

from gpsched.day import Day, Inputs, Planned
from gpsched.day.fleet_differences import differences
from gpsched.day.truck_rows import truck_rows
from gpsched.dispatch import FleetStatus, Pins
from gpsched.dispatch.remedies import with_more_trucks
from gpsched.errors import InputError
from gpsched.model import Route, Settings, Stop, Truck, VehicleId, price
from gpsched.running import Checklist, RunningLate
from gpsched.service import CENTRE, ChangedElsewhere, days, fleet, plans
from gpsched.service.steps import DayClosed, read_day
from tests.service.days import TABLE, TODAY, TOMORROW, at, searched

NOW = at(4, 10)
TRUCKS = (
    Truck("grader", "A1", "王师傅", "13000000101", key="a1"),
    Truck("grader", "A2", "李师傅", "13000000102", key="a2"),
    Truck("grader", "A3", "张师傅", "13000000103", key="a3"),
    Truck("precooler", "P1", "赵师傅", "13000000104", key="p1"),
)
SETTINGS = Settings(trucks=TRUCKS)
# A1 stays at home, A2 works in the morning and A3 in the afternoon.
ROUTES = (
    Route("grader", (Stop("1", 480), Stop("2", 540)), 2),
    Route("grader", (Stop("3", 840),), 3),
    Route("precooler", (Stop("1", 510), Stop("2", 580)), 1),
)


@pytest.fixture
def today(store):
    """Planned by hand, with the standing fleet."""
    inputs = Inputs.build(TABLE, SETTINGS)
    store.put(CENTRE, Day("", inputs.without_farms()))
    return store.put(TODAY, Day("", inputs).with_plan(Planned(inputs, price(inputs.problem, ROUTES)), at(4)))


def centre(store):
    return read_day(store, CENTRE)


def put(store, seen, **changes):
    return store.put(seen.key, replace(seen.day, **changes))


def plates(stored):
    return [truck.plate for truck in stored.day.settings.trucks]


def farms_by_plate(stored):
    problem, plan = stored.day.planned.problem, stored.day.planned.plan
    return {problem.vehicle(*route.vehicle).plate: route.farms for route in plan.routes}


def found(store, seen):
    return differences(seen.day.settings, centre(store).day.settings)


def keep_usual(store, seen):
    usual = [difference for difference in found(store, seen) if difference.is_usual(to_standing=True)]
    return fleet.take_over(store, centre(store), NOW, seen.day.settings, usual)


def take_usual(store, seen):
    usual = [difference for difference in found(store, seen) if difference.is_usual(to_standing=False)]
    return fleet.take_over(store, seen, NOW, centre(store).day.settings, usual)


def set_cost(store, seen, text="650"):
    return fleet.set_setting(store, seen, NOW, "vehicles", "grader", "fixed_cost", text)


def with_remedy(store, seen):
    """One more grader, and a depot that closes early."""
    sites = (replace(TABLE.sites[0], window_end_min=1100), *TABLE.farms)
    inputs = seen.day.inputs.changed(replace(TABLE, sites=sites), with_more_trucks(SETTINGS, {"grader": 1}))
    return plans.adopt_plan(store, seen, NOW, inputs.problem, searched(inputs.problem), "One more truck")


CHANGES = {
    "setting": set_cost,
    "rename": lambda store, seen: fleet.rename_entry(store, seen, NOW, "vehicles", "grader", "小车"),
    "add type": lambda store, seen: fleet.add_entry(store, seen, NOW, "vehicles"),
    "add truck": lambda store, seen: fleet.add_truck(store, seen, NOW, "new", {"type": "grader"}),
    "begin row": lambda store, seen: fleet.add_truck(store, seen, NOW, "new", {"plate": "B1"}),
    "edit truck": lambda store, seen: fleet.edit_truck(store, seen, NOW, "a2", "on_duty", "no"),
    "remove truck": lambda store, seen: fleet.remove_truck(store, seen, NOW, "a2"),
    "list": lambda store, seen: fleet.take_trucks(store, seen, NOW, [{"plate": "B1", "type": "grader"}]),
    "file": lambda store, seen: fleet.load_settings(store, seen, NOW, Settings(trucks=TRUCKS[::-1])),
}
each_change = pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)


def fleet_of(stored):
    return stored.day.settings, truck_rows(stored.day)


@each_change
def test_a_change_to_a_day_is_for_that_day(store, today, change):
    assert fleet_of(change(store, today)) != fleet_of(today)
    assert fleet_of(read_day(store, TOMORROW)) == fleet_of(today)


@each_change
def test_a_change_to_the_standing_fleet_leaves_a_stored_day_alone(store, today, change):
    assert fleet_of(change(store, centre(store))) != fleet_of(today)
    assert read_day(store, TOMORROW).day.settings == centre(store).day.settings
    assert read_day(store, TODAY).revision == today.revision


@each_change
def test_undo_takes_back_any_change(store, today, change):
    undone = days.undo(store, change(store, today), NOW)
    assert (fleet_of(undone), farms_by_plate(undone)) == (fleet_of(today), farms_by_plate(today))


@each_change
def test_a_closed_days_fleet_refuses_every_change(store, today, change):
    with store.transaction() as db:
        db.execute("INSERT INTO ledger_days (date) VALUES (?)", [TODAY.isoformat()])
    with pytest.raises(DayClosed):
        change(store, today)


def test_undo_brings_back_the_only_type_of_a_service(store, today):
    without_trucks = fleet.remove_truck(store, today, NOW, "p1")
    removed = fleet.remove_entry(store, without_trucks, NOW, "vehicles", "precooler")
    assert [vehicle.name for vehicle in removed.day.settings.vehicles] == ["grader"]
    assert days.undo(store, days.undo(store, removed, NOW), NOW).day.settings == SETTINGS


def test_the_last_crop_stays(store, today):
    with pytest.raises(InputError, match="must stay"):
        fleet.remove_entry(store, centre(store), NOW, "crops", "peach")


def test_the_same_value_again_is_no_step(store, today):
    assert set_cost(store, today, "500元").last_step is None


def test_two_tabs_do_not_undo_each_other(store, today):
    set_cost(store, today)
    fleet.remove_truck(store, today, NOW, "a1")
    fleet.edit_truck(store, today, NOW, "a2", "phone", "130")
    fleet.edit_truck(store, today, NOW, "a2", "driver", "刘师傅")
    settings = fleet.set_setting(store, today, NOW, "vehicles", "grader", "capacity_kg", "8吨").day.settings
    assert (settings.vehicles[0].fixed_cost, settings.vehicles[0].capacity_kg) == (650, 8000)
    assert settings.trucks == (Truck("grader", "A2", "刘师傅", "130"), *TRUCKS[2:])


def test_an_edit_to_a_truck_that_another_tab_removed_lands_on_no_other(store, today):
    fleet.remove_truck(store, today, NOW, "a1")
    with pytest.raises(InputError, match="just been removed"):
        fleet.edit_truck(store, today, NOW, "a1", "phone", "130")


def test_an_edit_to_a_type_that_another_tab_renamed_is_refused(store, today):
    CHANGES["rename"](store, today)
    with pytest.raises(InputError, match="renamed or removed"):
        set_cost(store, today)


def test_a_file_does_not_overwrite_what_another_tab_has_set(store, today):
    set_cost(store, today)
    with pytest.raises(ChangedElsewhere):
        fleet.load_settings(store, today, NOW, Settings())


def test_a_typo_waits_and_holds_up_no_other_cell(store, today):
    fleet.edit_truck(store, today, NOW, "a2", "until", "soon")
    row = truck_rows(fleet.edit_truck(store, today, NOW, "a2", "on_duty", "no").day)[1]
    assert (row.cells["until"], row.truck) == ("soon", replace(TRUCKS[1], on_duty=False))
    assert [fault.value for fault in row.faults] == ["soon"]


def test_a_waiting_cell_stays_with_its_truck_when_the_rows_move(store, today):
    fleet.edit_truck(store, today, NOW, "a2", "until", "soon")
    rows = truck_rows(fleet.remove_truck(store, today, NOW, "a1").day)
    assert [(row.name, row.cells["until"]) for row in rows] == [("A2", "soon"), ("A3", ""), ("P1", "")]


def test_a_plate_that_was_taken_counts_once_it_is_free(store, today):
    assert plates(fleet.edit_truck(store, today, NOW, "a1", "plate", "a-2"))[0] == "A1"
    assert plates(fleet.edit_truck(store, today, NOW, "a2", "plate", "A9")) == ["a-2", "A9", "A3", "P1"]


def test_a_row_counts_once_its_type_exists(store, today):
    fleet.take_trucks(store, today, NOW, [{"plate": "B1", "type": "大车"}])
    assert "B1" not in plates(fleet.add_entry(store, today, NOW, "vehicles"))
    assert "B1" in plates(fleet.rename_entry(store, today, NOW, "vehicles", "precooler 2", "大车"))


def test_a_list_keeps_the_keys_of_the_trucks_that_it_names_again(store, today):
    given = [{"plate": "a-2", "phone": "130"}, {"driver": "王师傅", "until": "12:00"}]
    trucks = fleet.take_trucks(store, today, NOW, given).day.settings.trucks
    assert [(t.key, t.phone, t.until) for t in trucks[:2]] == [
        ("a1", "13000000101", 720),
        ("a2", "130", None),
    ]


def test_a_truck_that_is_pasted_into_two_days_has_one_key(store, today):
    first, second = (CHANGES["list"](store, read_day(store, date)) for date in (TODAY, TOMORROW))
    assert first.day.settings.trucks[-1].key == second.day.settings.trucks[-1].key


def test_a_standing_truck_that_is_pasted_into_a_day_has_its_own_key(store, today):
    CHANGES["add truck"](store, centre(store))
    fleet.edit_truck(store, centre(store), NOW, "new", "plate", "B1")
    assert CHANGES["list"](store, today).day.settings.trucks[-1].key == "new"


def test_removing_an_idle_truck_leaves_the_plan_in_force(store, today):
    after = fleet.remove_truck(store, today, NOW, "a1")
    assert not after.day.stale
    assert farms_by_plate(after) == farms_by_plate(today)
    assert after.day.planned.plan.cost == today.day.planned.plan.cost


def test_a_removed_trucks_route_passes_to_no_other(store, today):
    fleet.remove_truck(store, today, NOW, "a2")
    after = fleet.add_truck(store, today, NOW, "new", {"plate": "B1", "type": "grader"})
    assert after.day.stale
    assert farms_by_plate(after) == farms_by_plate(today)
    assert after.day.problem.vehicle_with_key("new") not in {r.vehicle for r in after.day.planned.plan.routes}


def test_pins_status_and_events_follow_their_truck(store, today):
    third, second = VehicleId("grader", 3), VehicleId("grader", 2)
    status = FleetStatus(420, ready_min={third: 850})
    put(store, today, pins=Pins(routes={third: ("3",)}), status=status, events=(RunningLate(420, third, 20),))
    day = fleet.remove_truck(store, today, NOW, "a1").day
    assert day.problem.vehicle(*second).plate == "A3"
    assert (list(day.pins.routes), list(day.status.ready_min)) == ([second], [second])
    assert day.events[0].vehicle == second


def test_a_removed_trucks_pins_go_with_it(store, today):
    put(store, today, pins=Pins(routes={VehicleId("grader", 2): ("1", "2")}))
    assert not fleet.remove_truck(store, today, NOW, "a2").day.pins


def sent(store, seen):
    return put(store, seen, told=Checklist.of(seen.day.problem, seen.day.running))


def calls(stored):
    return stored.day.told.calls(stored.day.planned.problem, stored.day.running, None)


def test_nobody_is_rung_because_trucks_have_new_numbers(store, today):
    assert calls(fleet.remove_truck(store, sent(store, today), NOW, "a1")) == []


@pytest.mark.parametrize("is_sent_after", [False, True])
@pytest.mark.parametrize(
    "change",
    [
        lambda store, seen: fleet.remove_truck(store, seen, NOW, "a1"),
        lambda store, seen: fleet.rename_entry(store, seen, NOW, "vehicles", "grader", "大分级车"),
    ],
)
def test_nobody_is_rung_because_undo_gives_trucks_their_old_numbers(store, today, change, is_sent_after):
    changed = sent(store, change(store, today)) if is_sent_after else change(store, sent(store, today))
    assert calls(days.undo(store, changed, NOW)) == []


def test_nobody_is_rung_about_a_truck_that_was_removed_and_brought_back(store, today):
    removed = fleet.remove_truck(store, sent(store, today), NOW, "a2")
    assert calls(days.undo(store, removed, NOW)) == []


def test_a_removed_trucks_driver_is_called_off_after_the_replan(store, today):
    day = fleet.remove_truck(store, sent(store, today), NOW, "a3").day
    replanned = put(store, read_day(store, TODAY), planned=Planned(day.inputs, searched(day.problem)))
    (call,) = (call for call in calls(replanned) if call.phone == "13000000103")
    assert call.message.startswith("You have no stops")


@pytest.mark.parametrize(
    "change",
    [
        lambda store, seen, now: fleet.remove_truck(store, seen, now, "a2"),
        lambda store, seen, now: fleet.edit_truck(store, seen, now, "a2", "type", "precooler"),
        lambda store, seen, now: fleet.load_settings(store, seen, now, Settings(trucks=TRUCKS[2:])),
        lambda store, seen, now: fleet.set_setting(
            store, seen, now, "vehicles", "grader", "service", "precooling"
        ),
    ],
)
def test_a_truck_that_is_out_stays(store, today, change):
    with pytest.raises(InputError, match="A2 is out"):
        change(store, today, at(9))


def test_a_truck_that_has_not_left_yet_can_be_removed_while_others_are_out(store, today):
    assert plates(fleet.remove_truck(store, today, at(9), "a3")) == ["A1", "A2", "P1"]


def test_a_truck_that_was_reported_on_stays(store, today):
    put(store, today, events=(RunningLate(420, VehicleId("grader", 3), 20),))
    with pytest.raises(InputError, match="A3 is out or has been reported on"):
        fleet.remove_truck(store, today, at(7), "a3")


def test_a_type_is_renamed_in_the_plan_the_pins_and_the_farms(store, today):
    sites = (*TABLE.sites[:3], replace(TABLE.sites[3], barred_types=("precooler",)))
    inputs = today.day.inputs.changed(replace(TABLE, sites=sites))
    pins = Pins(routes={VehicleId("precooler", 1): ("1", "2")})
    put(store, today, inputs=inputs, planned=replace(today.day.planned, inputs=inputs), pins=pins)
    after = fleet.rename_entry(store, today, at(9), "vehicles", "precooler", "冷车")
    assert not after.day.stale
    assert farms_by_plate(after) == farms_by_plate(today)
    assert (list(after.day.pins.routes), after.day.table.farms[2].barred_types) == ([("冷车", 1)], ("冷车",))


def test_the_farms_follow_a_renamed_crop(store, today):
    sites = (*TABLE.sites[:3], replace(TABLE.sites[3], crop="peach"))
    store.put(TODAY, today.day.changed(replace(TABLE, sites=sites)))
    assert fleet.rename_entry(store, today, NOW, "crops", "peach", "油桃").day.table.farms[2].crop == "油桃"


@pytest.mark.parametrize("seed", range(4))
def test_no_run_of_changes_gives_a_route_or_a_pin_to_another_truck(store, today, seed):
    draw, names = random.Random(seed), {"grader": "grader", "precooler": "precooler"}
    stored = put(store, today, pins=Pins(routes={VehicleId("grader", 3): ("3",)}))
    for step in range(25):
        trucks = stored.day.settings.trucks
        kind, type_name = draw.choice("aarrtsn" if trucks else "a"), draw.choice(list(names.values()))
        if kind == "a":
            stored = fleet.add_truck(store, stored, NOW, f"k{step}", {"plate": f"B{step}", "type": type_name})
        elif kind == "r":
            stored = fleet.remove_truck(store, stored, NOW, draw.choice(trucks).key)
        elif kind == "t":
            stored = fleet.edit_truck(store, stored, NOW, draw.choice(trucks).key, "type", type_name)
        elif kind == "s":
            shuffled = replace(stored.day.settings, trucks=tuple(draw.sample(trucks, len(trucks))))
            stored = fleet.load_settings(store, stored, NOW, shuffled)
        else:
            stored = fleet.rename_entry(store, stored, NOW, "vehicles", names["grader"], f"type {step}")
            names["grader"] = f"type {step}"
        day = stored.day
        assert farms_by_plate(stored) == farms_by_plate(today)
        assert not day.planned.plan.violations
        assert {day.problem.vehicle(*truck).plate for truck in day.pins.routes} <= {"A3"}
        for route in day.planned.plan.routes:
            assert day.problem.vehicle(*route.vehicle).key in (
                "",
                day.planned.problem.vehicle(*route.vehicle).key,
            )


def test_a_real_truck_and_a_cost_are_kept_without_the_remedys_truck_or_the_depots_hours(store, today):
    stored = set_cost(store, CHANGES["list"](store, with_remedy(store, today)))
    keep_usual(store, fleet.edit_truck(store, stored, NOW, "a1", "on_duty", "no"))
    tomorrow = read_day(store, TOMORROW).day
    assert tomorrow.settings.trucks == (*TRUCKS, Truck("grader", "B1"))
    assert tomorrow.settings.vehicles[0].fixed_cost == 650
    assert tomorrow.table.depots == TABLE.depots


def test_what_a_remedy_stretches_is_kept_only_when_asked_for(store, today):
    stored = fleet.set_setting(store, today, NOW, "vehicles", "grader", "max_trips", "2")
    assert keep_usual(store, stored).day.settings == SETTINGS
    kept = fleet.take_over(store, centre(store), NOW, stored.day.settings, found(store, stored))
    assert kept.day.settings.vehicles[0].max_trips == 2


def test_a_new_standing_truck_joins_the_day_with_its_key_and_type(store, today):
    fleet.add_entry(store, centre(store), NOW, "vehicles")
    fleet.add_truck(store, centre(store), NOW, "new", {"plate": "B1", "type": "precooler 2"})
    stored = with_remedy(store, today)
    truck = [difference for difference in found(store, stored) if difference.section == "trucks"][-1:]
    day = fleet.take_over(store, stored, NOW, centre(store).day.settings, truck).day
    assert day.problem.vehicle_with_key("new") == ("precooler 2", 1)
    assert len(day.settings.trucks) == 6


def test_taking_the_usual_differences_removes_nothing(store, today):
    fleet.remove_truck(store, centre(store), NOW, "a1")
    stored = fleet.remove_truck(store, today, NOW, "a2")
    assert plates(keep_usual(store, stored)) == ["A2", "A3", "P1", "A1"]
    assert plates(take_usual(store, stored)) == ["A1", "A3", "P1", "A2"]


def test_a_renamed_type_is_one_difference(store, today):
    CHANGES["rename"](store, centre(store))
    assert [difference.key for difference in found(store, today)] == ["name"]
    assert take_usual(store, today).day.settings == centre(store).day.settings


def test_settings_that_bound_each_other_are_taken_together(store, today):
    fleet.set_setting(store, today, NOW, "crops", "peach", "useless_after_min", "48小时")
    stored = fleet.set_setting(store, today, NOW, "crops", "peach", "best_within_min", "24小时")
    assert keep_usual(store, stored).day.settings.crops[0].best_within_min == 1440


def broke_down(store, seen):
    return put(store, seen, status=FleetStatus(600, broken=frozenset({VehicleId("grader", 2)})))


def test_yesterdays_broken_truck_is_found_under_a_new_plate_and_number(store, today):
    broke_down(store, today)
    fleet.remove_truck(store, centre(store), NOW, "a1")
    fleet.edit_truck(store, centre(store), NOW, "a2", "plate", "Z9")
    keys = [truck.key for truck in read_day(store, TOMORROW).day.settings.trucks]
    assert fleet.left_broken(store, TOMORROW, keys) == {"a2": TODAY}


@pytest.mark.parametrize(("on_duty", "broken"), [("no", {"a2": TODAY}), ("yes", {})])
def test_a_truck_counts_as_broken_until_it_has_been_on_duty_again(store, today, on_duty, broken):
    broke_down(store, today)
    fleet.edit_truck(store, store.put(TOMORROW, today.day), NOW, "a2", "on_duty", on_duty)
    assert fleet.left_broken(store, TOMORROW + datetime.timedelta(days=1), ["a1", "a2"]) == broken
