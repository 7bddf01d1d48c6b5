"""`gpsched replay`: the dashboard's stored days, planned again with one truck more or fewer."""

import argparse
import datetime

from gpsched.cli.inputs import date_argument
from gpsched.cli.results import print_table
from gpsched.cli.searching import add_search_arguments, load_kernels, notify, progress_bar, stop_on_ctrl_c
from gpsched.i18n import _
from gpsched.weights import WEIGHT_UNITS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for flag, default, text in (
        ("--first", datetime.date.min, _("the first day to replay")),
        ("--last", datetime.date.max, _("the last day to replay")),
    ):
        parser.add_argument(flag, type=date_argument, default=default, metavar="YYYY-MM-DD", help=text)
    parser.add_argument(
        "--weights", choices=WEIGHT_UNITS, default="kg", help=_("the unit of the weights that are shown")
    )
    add_search_arguments(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help=_("send the runs to this Dask scheduler"))
    text = _("write the table to a .csv or .xlsx file")
    parser.add_argument("--out", action="append", default=[], metavar="FILE", help=text)


def run(options: argparse.Namespace) -> None:
    from gpsched.exports import TABLE_ENDINGS, check_targets, write_table
    from gpsched.search.algorithms import DEFAULT_ALGORITHM
    from gpsched.season.replay_table import replay_findings, replay_table
    from gpsched.service import Store, backups
    from gpsched.service.days import plans_between
    from gpsched.studies import Effort
    from gpsched.studies.replay import replay_season

    check_targets(options.out, TABLE_ENDINGS)
    store = Store()
    days = plans_between(store, options.first, options.last)
    for damaged in backups.damaged_days(store):
        text = _("“{name}” is damaged in the store, and is left out.")
        notify(text.format(name=backups.name_of_day(damaged.key)))
    if days and not options.scheduler:
        load_kernels(DEFAULT_ALGORITHM)
    with stop_on_ctrl_c() as should_stop, progress_bar() as show:
        limits = options.seconds, options.iterations, options.seed, options.workers, options.scheduler
        effort = Effort(*limits, lambda done, runs: show(done / runs, f"{done}/{runs}"), should_stop)
        replay = replay_season(days, effort)
        if not replay.days:
            raise KeyboardInterrupt
    print_table(table := replay_table(replay))
    print(_("Days replayed: {count}.").format(count=len(replay.days)), *replay_findings(replay), sep="\n")
    if replay.days_missing:
        notify(_("Days that had not finished are left out: {count}.").format(count=replay.days_missing))
    write_table([column.header for column in table.columns], [row.cells for row in table.rows], options.out)
