"""A listed truck is known by its key, on every day and whatever is changed about it."""

import json
from dataclasses import replace

import pytest

from gpsched.errors import InputError
from gpsched.model import FarmTable, Settings, Site, Truck
from gpsched.readers import parse_settings, settings_from_dict, settings_to_dict, settings_to_toml
from gpsched.readers.trucks import with_keys_of
from gpsched.travel import build_problem

WANG = Truck("grader", "陕J·00001", "王师傅")
LI = Truck("grader", "陕J·00002", "李师傅")


def fleet(*trucks):
    return Settings(trucks=trucks)


def keys(settings):
    return [truck.key for truck in settings.trucks]


def test_a_plate_gives_the_same_key_in_any_list_and_spelling():
    respelt = Truck("precooler", "陕j 00002", "赵师傅")
    assert keys(fleet(WANG, LI))[1] == keys(fleet(respelt))[0]


def test_the_keys_of_days_that_were_stored_without_them_never_change():
    assert keys(fleet(WANG, Truck("grader", driver="李师傅"), Truck("grader"))) == [
        "17c823ae0909",
        "ed7ddcdaa0c8",
        "f0bd029bb348",
    ]


def test_a_driver_gives_the_key_where_there_is_no_plate():
    wang, li = replace(WANG, plate=""), replace(LI, plate="")
    assert keys(fleet(wang, li)) == keys(fleet(li, wang))[::-1]


def test_trucks_that_are_alike_have_keys_of_their_own():
    first = fleet(Truck("grader")).trucks[0]
    assert len(set(keys(fleet(Truck("grader"), first, first)))) == 3


def test_a_key_outlasts_a_new_plate_and_storage():
    before = fleet(WANG, LI)
    after = fleet(before.trucks[1], replace(before.trucks[0], plate="陕J·99999", driver="赵师傅"))
    stored = json.loads(json.dumps(settings_to_dict(after)))
    assert keys(settings_from_dict(stored)) == keys(before)[::-1]


def test_a_settings_file_shows_no_keys():
    settings = fleet(WANG)
    text = settings_to_toml(settings)
    assert "key" not in text
    assert keys(settings)[0] not in text


def test_stored_keys_that_do_not_fit_the_trucks_are_refused():
    with pytest.raises(InputError, match="truck_keys"):
        settings_from_dict(settings_to_dict(fleet(WANG, LI)) | {"truck_keys": ["a"]})


def test_a_problem_gives_the_key_beside_the_plate():
    settings = fleet(WANG, LI)
    problem = build_problem(FarmTable((Site("0", 0, 0, 0, 1440, is_depot=True),), False), settings)
    assert problem.vehicle("grader", 2).key == keys(settings)[1]
    assert problem.vehicle_with_key(keys(settings)[1]) == ("grader", 2)
    assert problem.vehicle("precooler", 1).key == ""


def test_a_loaded_file_keeps_the_keys_of_the_trucks_that_it_names_again():
    present = fleet(replace(WANG, key="a"), replace(LI, plate="", key="b"), Truck("precooler", key="c"))
    text = settings_to_toml(fleet(Truck("precooler"), LI, replace(WANG, driver="赵师傅")))
    assert keys(with_keys_of(present.trucks, parse_settings("a.toml", text.encode())[0])) == ["c", "b", "a"]


def test_a_loaded_truck_does_not_take_the_key_of_one_that_once_had_its_plate():
    replated = replace(fleet(WANG).trucks[0], plate="陕J·99999")
    loaded = with_keys_of([replated], fleet(WANG, replace(replated, key="")))
    assert keys(loaded)[0] != keys(loaded)[1] == replated.key
