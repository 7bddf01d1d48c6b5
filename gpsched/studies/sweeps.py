"""The day planned for each value of a setting, or each combination of the values of several."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import SERVICES, Plan, Problem
from gpsched.studies.knobs import DETOUR, GAP, Knob, bears_on_plans, idle_error, with_values
from gpsched.studies.sharing import Values, plan_grid
from gpsched.studies.study import Effort, Study, StudyKind, check_size
from gpsched.travel import TravelSource, build_problem

_USUAL_GAPS_MIN = (0, 20, 60, 100, 140)
_USUAL_MULTIPLES = (0.5, 0.75, 1, 1.25, 1.5)
# For a setting that is now nothing or has no limit, and so has no multiples.
_USUAL_BY_KEY = {
    "max_drive_min": (120, 240, 360, 480),
    "max_shift_min": (360, 480, 600, 720),
    "rate_kg_per_min": (15, 30, 60),
    "turnaround_min": (15, 30, 60),
    "break_min": (30, 45, 60),
    "margin_min": (15, 30, 60),
    "setup_min": (5, 10, 20),
    "fixed_cost": (100, 300, 500),
}


def sweep(
    problem: Problem,
    varied: Mapping[Knob, Sequence[float]],
    effort: Effort,
    *,
    source: TravelSource | None = None,
    start: Plan | None = None,
) -> Study:
    """`source` is where the day's distances came from, and `start` a plan for the day as it is."""
    days = varied_days(problem, varied, source)
    points = plan_grid(days, effort, start)
    return Study(_kind(list(varied)), problem, points, len(days) - len(points), tuple(varied))


def varied_days(
    problem: Problem, varied: Mapping[Knob, Sequence[float]], source: TravelSource | None
) -> dict[Values, Problem]:
    """The day for each combination of values. Impossible values and idle settings are refused."""
    axes = [sorted(set(values)) for values in varied.values()]
    check_size(math.prod(map(len, axes)))
    if DETOUR in varied and source is None and problem.distances.kind != "straight":
        raise InputError(_("The detour factor cannot be varied with these distances."))
    days = {}
    faults: list[Fault] = []
    distances = {} if DETOUR in varied else {problem.settings.travel: problem.distances}
    for values in product(*axes):
        try:
            settings = with_values(problem.settings, dict(zip(varied, values, strict=True)))
        except InputError as error:
            faults += error.faults
            continue
        if settings.travel not in distances:
            distances[settings.travel] = build_problem(problem.table, settings, source).distances
        days[values] = Problem(problem.table, settings, distances[settings.travel])
    if faults:
        raise InputError(*dict.fromkeys(faults))
    # Only now, as a turnaround bears on the days whose number of trips is varied beside it.
    for knob in varied:
        if not any(bears_on_plans(day, knob) for day in days.values()):
            raise idle_error(knob)
    first, *others = distances.values()
    if others and all(np.array_equal(first.km, other.km) for other in others):
        raise idle_error(DETOUR)
    return days


def _kind(knobs: list[Knob]) -> StudyKind:
    if knobs == [GAP]:
        return "gap"
    services = tuple(getattr(knob.owner, "service", None) for knob in knobs)
    return "fleet" if services == SERVICES and all(knob.key == "count" for knob in knobs) else "setting"


def parse_values(text: str) -> list[float]:
    """Numbers between commas or spaces, Chinese ones too. `inf` or ∞ is no limit."""
    values = []
    for word in re.findall(r"[^\s,;、]+", unicodedata.normalize("NFKC", text)) or [""]:
        try:
            values.append(float(word.replace("∞", "inf")))
        except ValueError:
            values.append(math.nan)
        if math.isnan(values[-1]):
            message = _("“{text}” is not a list of numbers.").format(text=text)
            raise InputError(Fault(message, _("Put commas between them, as in 60, 80, 100.")))
    return values


def shown_value(value: float) -> str:
    """A value as it would be typed."""
    return "∞" if value == math.inf else f"{value:.10g}"


def usual_values(problem: Problem, knob: Knob, plan: Plan | None) -> list[float]:
    """A first suggestion: the present value, and some on either side of it."""
    now = knob.value_in(problem)
    if knob == GAP:
        return sorted({*_USUAL_GAPS_MIN, now})
    if knob.key == "count" and knob.owner:
        if now == math.inf:
            now = sum(route.vehicle_type == knob.owner.name for route in plan.routes) if plan else 3
        step = max(1, round(now / 20))
        return sorted({max(0, now - 2 * step), max(0, now - step), now, now + 1})
    if knob.key == "max_trips":
        return sorted({1, 2, 3, now, min(now + 1, knob.spec.most)})
    if now in (0, math.inf):
        return sorted({*_USUAL_BY_KEY.get(knob.key, (0.5, 1, 2)), now})
    multiples = (1, 1.1, 1.25, 1.5) if knob == DETOUR or knob.key == "useless_after_min" else _USUAL_MULTIPLES
    values = (now if multiple == 1 else float(f"{now * multiple:.3g}") for multiple in multiples)
    return [value for value in values if _is_allowed(problem, knob, value)]


def _is_allowed(problem: Problem, knob: Knob, value: float) -> bool:
    try:
        with_values(problem.settings, {knob: value})
    except InputError:
        return False
    return True
