"""`gpsched quote`: the times that can be offered for a late order."""

import argparse
import re

from gpsched.cli import dispatching
from gpsched.cli.inputs import place_argument
from gpsched.errors import InputError
from gpsched.i18n import _


def add_arguments(parser: argparse.ArgumentParser) -> None:
    dispatching.add_day_arguments(parser)
    place = parser.add_mutually_exclusive_group(required=True)
    place.add_argument("--at", type=place_argument, metavar="LON,LAT", help=_("where the order is"))
    place.add_argument("--at-farm", metavar="ID", help=_("the order is at this farm's place"))
    text = _("when the first visit should start, as in 17:00-18:30")
    parser.add_argument("--window", required=True, type=_window, metavar="FROM-TO", help=text)
    parser.add_argument("--grading-kg", type=float, default=0.0, metavar="KG", help=_("the kg to grade"))
    parser.add_argument(
        "--precooling-kg", type=float, default=0.0, metavar="KG", help=_("the kg to pre-cool")
    )
    parser.add_argument("--crop", metavar="NAME", help=_("the crop (default: the first in the settings)"))
    parser.add_argument("--name", default="", help=_("the farm's name"))
    parser.add_argument("--accept", type=int, metavar="N", help=_("put offer N into the plan"))
    dispatching.add_day_outputs(parser)


def _window(text: str) -> tuple[str, str]:
    opens, *closes = re.split(r"[-–~]", text)
    if len(closes) != 1:
        raise argparse.ArgumentTypeError(_("give two times, as in 17:00-18:30"))
    return opens, closes[0]


def run(options: argparse.Namespace) -> None:
    from gpsched.dispatch import quote
    from gpsched.figures.dispatch import extra_line, offer_line

    if options.accept is None and (options.out or options.farms_out):
        raise InputError(_("Choose the offer to write with --accept N."))
    dispatching.check_day_outputs(options)
    problem, current = dispatching.load_day(options)
    order = {
        name: getattr(options, name) for name in ("window", "grading_kg", "precooling_kg", "crop", "name")
    }
    offers = quote(problem, current, place=options.at or options.at_farm, **order)
    for number, offer in enumerate(offers, 1):
        print(f"{number}. {offer_line(offer)}  {extra_line(offer.extra)}")
    if not offers:
        print(_("No truck can take this order."))
    if options.accept is not None:
        if not 1 <= options.accept <= len(offers):
            raise InputError(_("There is no offer {number}.").format(number=options.accept))
        print()
        dispatching.deliver_day(options, problem, offers[options.accept - 1].result)
