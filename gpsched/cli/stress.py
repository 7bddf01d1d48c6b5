"""`gpsched stress`: replay a plan over simulated days with delays."""

import argparse

from gpsched.cli import dispatching
from gpsched.cli.results import check_outputs, print_table
from gpsched.cli.searching import add_search_arguments, notify
from gpsched.errors import InputError
from gpsched.i18n import _

_LISTED_FARMS = 10
_COLUMNS = "id", "name", "late", "gap_overrun", "spoilage", "failed_hand_over", "mean_cost"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    dispatching.add_day_arguments(parser)
    parser.add_argument(
        "--days", type=int, default=1000, metavar="N", help=_("days to simulate (default: 1000)")
    )
    for flag, metavar, text in (
        ("--driving-spread", "SHARE", _("the standard deviation of driving times (default: 0.2)")),
        ("--service-spread", "SHARE", _("the standard deviation of service times (default: 0.15)")),
        ("--picking-delay", "MIN", _("the mean minutes by which picking ends late (default: 10)")),
        ("--margin", "MIN", _("also plan with this safety margin, such as 30, and compare both plans")),
    ):
        parser.add_argument(flag, type=float, metavar=metavar, help=text)
    add_search_arguments(parser)
    for flag, text in (
        ("--out", _("write each farm's risks as .csv or .xlsx; may be repeated")),
        ("--margin-out", _("write the plan with the margin; may be repeated")),
    ):
        parser.add_argument(flag, action="append", default=[], metavar="FILE", help=text)


def run(options: argparse.Namespace) -> None:
    from dataclasses import replace

    from gpsched.dispatch import Spreads, stress, with_margin
    from gpsched.exports import write_plan, write_table
    from gpsched.figures import dispatch as figures
    from gpsched.search import evaluate

    if options.margin_out and options.margin is None:
        raise InputError(_("--margin-out needs --margin."))
    check_outputs(options, options.margin_out, options.out)
    given = {
        "driving": options.driving_spread,
        "service": options.service_spread,
        "picking_min": options.picking_delay,
    }
    spreads = Spreads(**{name: value for name, value in given.items() if value is not None})
    problem, current = dispatching.load_day(options)
    tested, trial = stress(problem, current, days=options.days, seed=options.seed, spreads=spreads), None
    if options.margin is not None:
        with dispatching.searching(options) as search:
            trial = with_margin(
                problem, current, margin_min=options.margin, days=options.days, spreads=spreads, **search
            )
        write_plan(problem, trial.result, options.margin_out)
    risks = figures.risk_table(tested)
    write_table(_COLUMNS, [row.cells for row in risks.rows], options.out)

    for violation in evaluate(problem, current.plan).violations:
        notify(_("Broken rule: {text}").format(text=violation))
    print_table(figures.spread_table({_("Plan in force"): tested}))
    print_table(replace(risks, rows=risks.rows[:_LISTED_FARMS]))
    if tested.fragile:
        farms = _(", ").join(problem.site(farm).label for farm in tested.fragile)
        print(_("The most fragile hand-overs: {farms}.").format(farms=farms))
    if trial:
        print("", _("Both plans on fresh simulated days:"), sep="\n")
        print_table(figures.spread_table(figures.trial_runs(trial)))
        print(figures.margin_line(trial))
