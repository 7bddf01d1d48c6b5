"""gpsched check: what was read, assumed and refused."""

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

from gpsched.cli.inputs import add_input_arguments, read_inputs
from gpsched.cli.results import check_outputs
from gpsched.cli.searching import notify, with_flag
from gpsched.i18n import _
from gpsched.weights import weight

if TYPE_CHECKING:
    from gpsched.model import Problem
    from gpsched.readers import Source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument(
        "--out",
        action="append",
        default=[],
        metavar="FILE",
        help=_("write the table in clean form, as .csv or .xlsx"),
    )


def run(options: argparse.Namespace) -> None:
    from gpsched.exports import write_farms
    from gpsched.readers import TableError
    from gpsched.readers.cells.sheets import shortened
    from gpsched.readers.tables.lines import understood

    check_outputs(options, tables=options.out)
    try:
        problem, reading = read_inputs(options)
    except TableError as error:
        if "columns" in error.needs:
            notify("\n".join(_columns(error.sources)))
        raise
    write_farms(problem.table, options.out)
    print(*_columns(reading.sources), sep="\n")
    for line in reading.lines:
        if not line.skipped:
            print(f"  {line.key.row}: {shortened(line.text)} -> {understood(line)}")
    for notice in (*reading.skipped, *reading.corrections, *reading.assumptions):
        print(with_flag(notice))
    print(_summary(problem))
    for warning in reading.warnings:
        notify(_("Warning: {text}").format(text=with_flag(warning)))


def _columns(sources: Iterable["Source"]) -> Iterable[str]:
    from gpsched.readers import ROLE_LABELS, UNIT_LABELS

    for source in sources:
        yield f"{source.file} ({source.sheet or source.encoding})"
        for column in source.columns:
            role = f"{_(ROLE_LABELS[column.role])} [{column.role}]" if column.role else _("kept as text")
            if column.role == "grading_kg" and source.shares_amount:
                role = _("Amount for both services")
            unit = f", {_(UNIT_LABELS[column.unit])}" if column.unit else ""
            yield f"  {column.label} -> {role}{unit}: {' | '.join(column.samples)}"


def _summary(problem: "Problem") -> str:
    from gpsched.model import DISTANCE_LABELS

    table = problem.table
    return _(
        "Farms with an order: {farms}. Depots: {depots}. To grade: {grading}. "
        "To pre-cool: {precooling}. Distances: {distances}."
    ).format(
        farms=len(table.farms),
        depots=len(table.depots),
        grading=weight(sum(farm.grading_kg for farm in table.farms)),
        precooling=weight(sum(farm.precooling_kg for farm in table.farms)),
        distances=_(DISTANCE_LABELS[problem.distances.kind]),
    )
