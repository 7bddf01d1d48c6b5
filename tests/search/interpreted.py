"""The annealed search's kernels as plain Python, so that each can be called alone and needs no compiling."""

from functools import cache
from importlib import import_module
from types import FunctionType, SimpleNamespace

import numpy as np

from gpsched.search.kernels.problem_data import NONE
from gpsched.search.kernels.rng import new_rng
from gpsched.search.lns.memory import new_state
from gpsched.search.lns.neighbours import search_data

MODULES = (
    "routes",
    "rules",
    "sizing",
    "time_cost",
    "timing",
    "places",
    "insertion",
    "recreate",
    "ruin",
    "checks",
)


@cache
def _plain_globals(module):
    names = dict(vars(import_module(module)))
    for name, kernel in list(names.items()):
        if function := getattr(kernel, "py_func", None):
            own = function.__module__ == module
            names[name] = (
                FunctionType(function.__code__, names) if own else _plain_globals(function.__module__)[name]
            )
    return names


kernels = SimpleNamespace(
    **{
        name: value
        for module in MODULES
        for name, value in _plain_globals(f"gpsched.search.lns.kernels.{module}").items()
    }
)


class Record:
    """Fields as attributes, as numba has them."""

    def __init__(self, row):
        vars(self)["row"] = row

    def __getattr__(self, name):
        return self.row[name].item()

    def __setattr__(self, name, value):
        self.row[name] = value


class Records:
    def __init__(self, array):
        self.array = array

    def __len__(self):
        return len(self.array)

    def __getitem__(self, at):
        return Record(self.array[at])

    def __setitem__(self, at, record):
        self.array[at] = record.row


def state_of(problem):
    """A state with no job placed and a step begun, and the neighbour lists."""
    shared = search_data(problem)
    raw = new_state(shared, new_rng(1))
    records = {
        name: Records(array) if array.ndim else Record(array)
        for name, array in raw._asdict().items()
        if array.dtype.names
    }
    s = raw._replace(**records)
    kernels.begin(s)
    return s, shared.near


def put_route(s, job_route):
    """Returns the new route, and the job that makes it break a rule, or NONE."""
    r = kernels.spare_route(s)
    for job, marks in zip(job_route.jobs, job_route.marks, strict=True):
        kernels.put_in(s, job, r, job_route.type, s.routes[r].last, marks)
    return r, kernels.update_route(s, r)


def conclude(s):
    """Time and price the step, check the invariants, and begin the next. Returns the change in cost."""
    assert kernels.optimise_start_times(s)
    change, _dropped = kernels.reprice(s)
    kernels.check_step(s)
    kernels.begin(s)
    return change


def placed(s):
    return set(np.flatnonzero(s.visits.array["route"] != NONE).tolist())
