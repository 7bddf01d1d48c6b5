"""A line for each farmer, to paste into WeChat."""

from gpsched.figures import Column, Row, Table, date_line
from gpsched.i18n import _
from gpsched.model import GRADING, MINUTES_PER_DAY, Plan, Problem, Visit, clock
from gpsched.weights import weight


def farmer_messages(problem: Problem, plan: Plan) -> dict[str, str]:
    """By farm id, in the table's order. Farms that are not served are told so."""
    said = {outcome.farm.id: [_coming(visit) for visit in outcome.visits] for outcome in plan.outcomes}
    caveat = [_("These times are not final.")] if plan.violations else []
    day = [_("For {date}:").format(date=said_date)] if (said_date := date_line(problem)) else []
    sorry = [_("We are sorry that no truck is planned for you yet. Please call us to find another time.")]
    return {
        farm.id: " ".join(
            [
                _("Hello, {farm}.").format(farm=" ".join(farm.label.splitlines())),
                *day,
                *(said[farm.id] + caveat if farm.id in said else sorry),
            ]
        )
        .replace("。 ", "。")
        .replace("： ", "：")
        for farm in problem.table.farms
    }


def message_table(problem: Problem, plan: Plan) -> Table:
    rows = [Row((farm, message)) for farm, message in farmer_messages(problem, plan).items()]
    return Table(_("Messages for farmers"), (Column(_("Farm no.")), Column(_("Message"))), tuple(rows))


def _coming(visit: Visit) -> str:
    text = (
        _("Grading of your {weight} starts at about {start} and ends at about {end} ({vehicle}).")
        if visit.service == GRADING
        else _("Pre-cooling of your {weight} starts at about {start} and ends at about {end} ({vehicle}).")
    )
    start, end = _spoken(visit.start_min), _spoken(visit.end_min)
    return text.format(weight=weight(visit.kg), start=start, end=end, vehicle=visit.vehicle.label)


def _spoken(minutes: float) -> str:
    """Nobody tells a farmer 25:30."""
    day, rest = divmod(round(minutes), MINUTES_PER_DAY)
    return _("{time} the next day").format(time=clock(rest)) if day == 1 else clock(minutes)
