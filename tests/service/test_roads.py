"""Which days a change of distances reaches."""

import numpy as np
import pytest

from gpsched.day import Day, Inputs
from gpsched.errors import InputError
from gpsched.model import FarmTable, Settings, Site
from gpsched.service import CENTRE, Store, roads
from gpsched.service.steps import read_day
from gpsched.travel import Matrices, read_roads
from tests.service.days import TODAY, TOMORROW, at
from tests.travel.maps import GULLY, places

TABLE = places((0, 0), (1, 0))


@pytest.fixture
def today(store):
    inputs = Inputs.build(TABLE, Settings())
    store.put(CENTRE, Day("", inputs.without_farms()))
    return store.put(TODAY, Day("", inputs))


@pytest.fixture
def network(tmp_path, monkeypatch):
    monkeypatch.setattr("gpsched.travel.extracts.user_cache_path", lambda *_args, **_options: tmp_path)
    return read_roads(GULLY, TABLE, Settings())


def kinds():
    return [read_day(Store(), date).day.problem.distances.kind for date in (TODAY, TOMORROW)]


@pytest.mark.parametrize(("lasting", "tomorrow"), [(True, "roads"), (False, "straight")])
def test_only_lasting_roads_reach_the_days_to_come(store, today, network, lasting, tomorrow):
    roads.use_distances(store, today, at(4), network, lasting=lasting)
    assert kinds() == ["roads", tomorrow]


def test_a_days_roads_can_be_kept_later(store, today, network):
    inputs = roads.use_distances(store, today, at(4), network, lasting=False).day.inputs
    assert not roads.same_distances(inputs, read_day(store, CENTRE).day.inputs)
    roads.take_over_distances(store, read_day(store, CENTRE), at(4), inputs)
    assert roads.same_distances(read_day(Store(), TODAY).day.inputs, read_day(Store(), CENTRE).day.inputs)


def test_a_lasting_setting_brings_nothing_else_of_the_day_along(store, today, network):
    roads.use_distances(store, today, at(4), network, lasting=False)
    roads.set_travel(store, today, at(4), "datum", "gcj02", lasting=True)
    assert read_day(store, TOMORROW).day.settings.travel.datum == "gcj02"
    assert kinds() == ["roads", "straight"]


def test_distances_that_do_not_fit_the_centre_change_neither(store):
    today = store.put(TODAY, Day("", Inputs.build(TABLE, Settings())))
    yard = Site("yard", 109.4, 35.7, 300, 1440, is_depot=True)
    store.put(CENTRE, Day("", Inputs.build(FarmTable((yard,)), Settings())))
    with pytest.raises(InputError, match="days to come"):
        roads.use_distances(store, today, at(4), Matrices(("0", "1"), 1 - np.eye(2), None), lasting=True)
    assert kinds() == ["straight", "straight"]
