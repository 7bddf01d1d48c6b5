"""A plan in the format that a file's ending names."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING

from gpsched.exports.driver_files import drivers_zip
from gpsched.exports.files import Target, check_targets, ending_of, write_file
from gpsched.exports.geojson import plan_geojson
from gpsched.exports.plan_csv import plan_csv
from gpsched.exports.plan_json import plan_json
from gpsched.exports.workbook import plan_workbook
from gpsched.model import Plan, Problem

if TYPE_CHECKING:
    from gpsched.dispatch import Replan


def _plan_report(problem: Problem, plan: Plan) -> bytes:
    # Loaded here, so that no other format waits for the report's libraries.
    from gpsched.exports.report import plan_report

    return plan_report(problem, plan)


_WRITERS: dict[str, Callable[[Problem, Plan], bytes]] = {
    ".json": plan_json,
    ".xlsx": plan_workbook,
    ".html": _plan_report,
    ".geojson": plan_geojson,
    ".csv": plan_csv,
    ".zip": drivers_zip,
}
PLAN_ENDINGS = tuple(_WRITERS)


def plan_bytes(problem: Problem, plan: "Plan | Replan", ending: str) -> bytes:
    """The file's content, for one of `PLAN_ENDINGS`. In JSON and a workbook, a replan keeps its events."""
    if isinstance(plan, Plan):
        return _WRITERS[ending](problem, plan)
    replanned_min = plan.status.now_min if plan.status.begun else problem.replanned_min
    problem = replace(plan.problem, date=plan.problem.date or problem.date, replanned_min=replanned_min)
    if ending in (".json", ".xlsx"):
        write = plan_json if ending == ".json" else plan_workbook
        return write(problem, plan.plan, dispatch=plan.to_dict())
    if ending == ".zip":
        return drivers_zip(problem, plan.plan, broken=plan.status.broken)
    return _WRITERS[ending](problem, plan.plan)


def write_plan(problem: Problem, plan: "Plan | Replan", paths: Target | Iterable[Target]) -> None:
    """Write .json, .xlsx, .html, .geojson, .csv or the drivers' .zip.

    No file is touched before every path and content is sure.
    """
    paths = [paths] if isinstance(paths, str | PathLike) else list(paths)
    check_targets(paths, PLAN_ENDINGS)
    for path, data in [(path, plan_bytes(problem, plan, ending_of(path))) for path in paths]:
        write_file(path, data)
