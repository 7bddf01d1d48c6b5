"""`gpsched solve`: plan a day."""

import argparse
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from gpsched.cli.inputs import add_input_arguments, load_problem
from gpsched.cli.results import add_plan_outputs, check_outputs, deliver_plan
from gpsched.cli.roads import add_road_arguments, on_roads
from gpsched.cli.searching import (
    add_search_arguments,
    load_kernels,
    notify,
    progress_bar,
    search_progress,
    stop_on_ctrl_c,
)
from gpsched.errors import InputError
from gpsched.i18n import _

if TYPE_CHECKING:
    from gpsched.model import Plan, Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_road_arguments(parser)
    parser.add_argument(
        "--algorithm",
        default="memetic",
        metavar="NAME",
        help=_("memetic (default), lns, hga, ga, vns or exact"),
    )
    add_search_arguments(parser)
    parser.add_argument("--population", type=int, metavar="N", help=_("how many plans the search keeps"))
    parser.add_argument("--generations", type=int, metavar="N", help=_("breed this many generations"))
    parser.add_argument("--start", metavar="PLAN", help=_("go on from this plan"))
    parser.add_argument(
        "--max-gap",
        type=float,
        metavar="MIN",
        help=_("the longest allowed gap, in place of the settings' one"),
    )
    text = _("then seek a lower bound on the cost for up to this long")
    parser.add_argument("--bound", type=float, metavar="SECONDS", help=text)
    add_plan_outputs(parser)


def run(options: argparse.Namespace) -> None:
    from gpsched.exports import write_plan
    from gpsched.readers import read_plan
    from gpsched.search import solve
    from gpsched.search.bound import BoundError, describe_bound
    from gpsched.search.run import check_limits

    check_limits(**{"--bound": options.bound})
    check_outputs(options, options.out)
    problem = on_roads(options, load_problem(options))
    if options.max_gap is not None:
        if not 0 <= options.max_gap < math.inf:
            raise InputError(
                _("--max-gap must be 0 or more minutes, not {value}.").format(value=options.max_gap)
            )
        problem = problem.with_rules(max_gap_min=options.max_gap)
    start = read_plan(options.start) if options.start else None
    load_kernels(options.algorithm)
    with stop_on_ctrl_c() as should_stop:
        with search_progress() as on_progress:
            plan = solve(
                problem,
                algorithm=options.algorithm,
                seconds=options.seconds,
                iterations=options.iterations,
                seed=options.seed,
                workers=options.workers,
                population=options.population,
                generations=options.generations,
                start=start,
                on_progress=on_progress,
                should_stop=should_stop,
            )
        if options.bound and plan.search and not plan.search.proved:
            # The files are written again with the bound, but must not depend on its getting that far.
            write_plan(problem, plan, options.out)
            try:
                plan = _bounded(problem, plan, options.bound, should_stop)
            except BoundError as error:
                notify(_("Warning: {text}").format(text=error))
    deliver_plan(problem, plan, options.out)
    if plan.search and plan.search.proved:
        print(_("This plan is proved optimal."))
    elif plan.search and plan.search.bound is not None:
        print(describe_bound(problem, plan, plan.search.bound))


def _bounded(problem: "Problem", plan: "Plan", seconds: float, should_stop: Callable[[], bool]) -> "Plan":
    """What `solve` does for `bound_seconds`, with a progress bar of its own."""
    from gpsched.search.bound import lower_bound, prepare, with_bound

    if not should_stop():
        prepare(lambda: notify(_("Compiling the lower bound. This happens once, and takes some seconds.")))
    with progress_bar() as show:

        def on_progress(fraction: float, bound: float) -> None:
            show(fraction, _("lower bound {bound:,.2f}").format(bound=bound))

        return with_bound(plan, lower_bound(problem, plan, seconds, should_stop, on_progress))
