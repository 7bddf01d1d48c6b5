"""A plan in the format that a file's ending names."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from gpsched.exports.driver_files import drivers_zip
from gpsched.exports.files import Target, check_targets, ending_of, write_file
from gpsched.exports.geojson import plan_geojson
from gpsched.exports.plan_csv import plan_csv
from gpsched.exports.plan_json import plan_json
from gpsched.exports.workbook import plan_workbook
from gpsched.model import Plan, Problem, VehicleId, VisitId

if TYPE_CHECKING:
    from gpsched.dispatch import FleetStatus, Pins, Replan


PLAN_ENDINGS = (".json", ".xlsx", ".html", ".geojson", ".csv", ".zip")


def plan_bytes(problem: Problem, plan: "Plan | Replan", ending: str) -> bytes:
    """The file's content, for one of `PLAN_ENDINGS`. In JSON and a workbook, a replan keeps its events."""
    if isinstance(plan, Plan):
        return _content(problem, plan, ending, ())
    replanned_min = plan.status.now_min if plan.status.begun else problem.replanned_min
    problem = replace(plan.problem, date=plan.problem.date or problem.date, replanned_min=replanned_min)
    return _content(problem, plan.plan, ending, plan.status.broken, dispatch=plan.to_dict())


def day_bytes(
    problem: Problem,
    plan: Plan,
    status: "FleetStatus",
    pins: "Pins",
    ending: str,
    other_truck: Collection[VisitId] = (),
) -> bytes:
    """As `plan_bytes`, for a plan in force with the trucks' state and the pins that a later replan needs."""
    parts = (
        {"dispatch": {"pins": pins.to_dict(), "standing": status.to_dict()}} if status.begun or pins else {}
    )
    return _content(problem, plan, ending, status.broken, other_truck, **parts)


def _content(
    problem: Problem,
    plan: Plan,
    ending: str,
    broken: Collection[VehicleId],
    other_truck: Collection[VisitId] = (),
    **parts: Any,
) -> bytes:
    if ending == ".html":
        # Loaded here, so that no other format waits for the report's libraries.
        from gpsched.exports.report import plan_report

        return plan_report(problem, plan, broken)
    writers: dict[str, Callable[[], bytes]] = {
        ".json": lambda: plan_json(problem, plan, **parts),
        ".xlsx": lambda: plan_workbook(problem, plan, broken, other_truck, **parts),
        ".geojson": lambda: plan_geojson(problem, plan, broken),
        ".csv": lambda: plan_csv(problem, plan),
        ".zip": lambda: drivers_zip(problem, plan, broken=broken),
    }
    return writers[ending]()


def write_plan(problem: Problem, plan: "Plan | Replan", paths: Target | Iterable[Target]) -> None:
    """Write .json, .xlsx, .html, .geojson, .csv or the drivers' .zip.

    No file is touched before every path and content is sure.
    """
    paths = [paths] if isinstance(paths, str | PathLike) else list(paths)
    check_targets(paths, PLAN_ENDINGS)
    for path, data in [(path, plan_bytes(problem, plan, ending_of(path))) for path in paths]:
        write_file(path, data)
