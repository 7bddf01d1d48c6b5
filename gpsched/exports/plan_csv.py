"""The plan as one flat table, for a spreadsheet or a fleet system."""

from gpsched import figures
from gpsched.exports.table_file import table_bytes
from gpsched.figures.details import FALLBACK_LABELS
from gpsched.i18n import _
from gpsched.model import Plan, Problem
from gpsched.weights import in_unit, weight_label


def plan_csv(problem: Problem, plan: Plan) -> bytes:
    """All stops and pauses, and then a row for each fallback, unserved farm and broken rule."""
    stops = figures.stop_table(problem, plan)
    headers = [column.header for column in stops.columns]
    rows = [
        {c.header: _cell(value, c.kind) for c, value in zip(stops.columns, row.cells, strict=True)}
        for row in stops.rows
    ]

    def about(farm: str, what: str) -> dict[str, object]:
        return {_("Farm no."): farm, _("Farm"): problem.site(farm).label, _("Service"): what}

    rows += [
        about(left.farm, _(FALLBACK_LABELS[service]))
        | {weight_label(_("Load")): in_unit(problem.site(left.farm).kg(service))}
        for left in plan.fallback
        for service in left.services
    ]
    rows += [about(left.farm, _("Unserved")) | {_("Note"): left.reason} for left in plan.unserved]
    rows += [{_("Service"): _("Broken rule"), _("Note"): str(broken)} for broken in plan.violations]
    headers.append(_("Note"))
    return table_bytes(headers, [[row.get(header) for header in headers] for row in rows], ".csv")


def _cell(value: float | str | None, kind: figures.Kind) -> object:
    if value is None or isinstance(value, str) or kind == "time":
        return figures.shown(value, kind)
    return round(value, figures.DECIMALS[kind])
