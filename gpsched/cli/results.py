"""How commands print a plan and write its files."""

import argparse
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gpsched.cli.searching import notify
from gpsched.errors import Fault, InputError
from gpsched.i18n import _, join_sentences, ngettext
from gpsched.weights import weight_label

if TYPE_CHECKING:
    from gpsched.figures import Table
    from gpsched.model import Plan, Problem, VehicleId

# Of the vehicle table, with the load.
_BRIEF_HEADERS = (
    *("Vehicle", "Driver", "Leaves", "Returns", "Trips", "Crew's break"),
    *("Distance (km)", "Cost (yuan)", "Route"),
)


def add_plan_outputs(parser: argparse.ArgumentParser) -> None:
    text = _("write the plan as .json, .xlsx, .html, .geojson or .csv, or the drivers' .zip; may be repeated")
    parser.add_argument("--out", action="append", default=[], metavar="FILE", help=text)


def check_outputs(options: argparse.Namespace, plans: Sequence[str] = (), tables: Sequence[str] = ()) -> None:
    """Refuse a bad output path before any time is spent, and one that would overwrite an input."""
    from gpsched.exports import PLAN_ENDINGS, TABLE_ENDINGS, check_targets

    taken = {Path(path).resolve() for path in (*options.farms, options.settings, options.book) if path}
    for path in (*plans, *tables):
        if Path(path).resolve() in taken:
            message = _("This file is an input of the day, or is already being written.")
            raise InputError(Fault(message, _("Choose another name."), path))
        taken.add(Path(path).resolve())
    check_targets(plans, PLAN_ENDINGS)
    check_targets(tables, TABLE_ENDINGS)


def print_table(table: "Table", *positions: int) -> None:
    """The table in aligned columns, or only those at the given positions."""
    from gpsched.figures import shown, text_width

    positions = positions or tuple(range(len(table.columns)))
    columns = []
    for position in positions:
        header, kind = table.columns[position]
        texts = [header, *(" ".join(shown(row.cells[position], kind).split()) for row in table.rows)]
        width = max(map(text_width, texts))
        pads = [" " * (width - text_width(text)) for text in texts]
        columns.append([t + pad if kind == "text" else pad + t for t, pad in zip(texts, pads, strict=True)])
    for cells in zip(*columns, strict=True):
        print("  ".join(cells).rstrip())
    print()


def deliver_plan(
    problem: "Problem", plan: "Plan", paths: list[str], broken: "Collection[VehicleId]" = ()
) -> None:
    """Write the files, then print the plan: a closed pipe must not cost the files."""
    from gpsched.exports import write_plan
    from gpsched.figures import (
        cost_table,
        date_line,
        distance_note,
        fallback_line,
        search_notes,
        vehicle_table,
    )

    write_plan(problem, plan, paths)
    if line := date_line(problem):
        print(line)
    if plan.trips:
        trucks = vehicle_table(problem, plan, broken)
        brief = {*map(_, _BRIEF_HEADERS), weight_label(_("Load"))}
        print_table(trucks, *(n for n, column in enumerate(trucks.columns) if column.header in brief))
    print_table(cost_table(plan))
    print(distance_note(problem))
    if notes := search_notes(plan):
        print(join_sentences(notes))
    for fallback in plan.fallback:
        farm = problem.site(fallback.farm)
        who = " ".join(filter(None, (farm.label, farm.phone)))
        print(_("{place}: {text}").format(place=who, text=fallback_line(fallback)))
    for left in plan.unserved:
        text = _("Unserved: {farm}. {reason} {remedy}")
        print(text.format(farm=problem.site(left.farm).label, reason=left.reason, remedy=left.remedy))
    for violation in plan.violations:
        print(_("Broken rule: {text}").format(text=violation))
    if count := len(plan.unserved):
        text = ngettext(
            "Warning: {count} farm is not served.", "Warning: {count} farms are not served.", count
        )
        notify(text.format(count=count))
