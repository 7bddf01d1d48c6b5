"""`gpsched edit`: move visits by hand, pin them, and optimise the rest."""

import argparse
from dataclasses import replace

from gpsched.cli import dispatching
from gpsched.cli.results import print_table
from gpsched.cli.searching import add_search_arguments
from gpsched.i18n import _


def add_arguments(parser: argparse.ArgumentParser) -> None:
    dispatching.add_day_arguments(parser)
    text = _("move a visit, as in 7=grader:2, 7=grader:2@1 for its first stop, or 7=grader for a new truck")
    parser.add_argument("--move", action="append", type=_move, default=[], metavar="FARM=TRUCK", help=text)
    dispatching.add_pin_arguments(parser)
    parser.add_argument("--optimise", action="store_true", help=_("then plan the rest round the pins"))
    add_search_arguments(parser)
    dispatching.add_day_outputs(parser)


def _move(text: str) -> tuple[str, str, int | None]:
    farm, target = dispatching.assignment(text)
    truck, sign, position = target.rpartition("@")
    return (farm, truck, int(position)) if sign and position.isdecimal() else (farm, target, None)


def run(options: argparse.Namespace) -> None:
    from gpsched.dispatch import by_hand, conclude, in_force, move, optimise_rest
    from gpsched.figures.dispatch import cost_change_table
    from gpsched.search import evaluate

    dispatching.check_day_outputs(options)
    given, current = dispatching.load_day(options)
    first = by_hand(given, current, None)
    problem, before = first.problem, evaluate(first.problem, first.routes)
    current = replace(current, plan=before)
    for farm, truck, position in options.move:
        current = in_force(move(problem, current, farm, to=truck, position=position))
    current = dispatching.pinned(options, problem, current)
    if options.optimise:
        with dispatching.searching(options) as search:
            current = in_force(optimise_rest(problem, current, **search))
    result = conclude(first, evaluate(problem, current.plan), current.pins)
    dispatching.deliver_day(options, given, result)
    print()
    print_table(cost_change_table(before.cost, result.plan.cost))
