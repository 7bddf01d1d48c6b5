"""`gpsched explain`: why a farm is served as it is, and what else could be done."""

import argparse

from gpsched.cli import dispatching
from gpsched.i18n import _


def add_arguments(parser: argparse.ArgumentParser) -> None:
    dispatching.add_day_arguments(parser)
    parser.add_argument("--farm", required=True, metavar="ID", help=_("the farm to explain"))


def run(options: argparse.Namespace) -> None:
    from gpsched.dispatch import explain
    from gpsched.figures.dispatch import extra_line, placing_line

    problem, current = dispatching.load_day(options)
    found = explain(problem, current, options.farm)
    print(*found.reasons, sep="\n")
    choices = [(placing_line(placing), placing.extra) for placing in found.placings]
    choices += [(str(remedy), remedy.extra) for remedy in found.remedies]
    print(_("Other choices, each tried:") if choices else _("No other choice was found."))
    for text, extra in choices:
        print(f"  {extra_line(extra)}  {text}")
