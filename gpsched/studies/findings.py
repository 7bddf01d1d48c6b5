"""One plain sentence on what a study shows. Costs are compared only where as many farms are served."""

from collections.abc import Sequence
from statistics import fmean

from gpsched.i18n import _
from gpsched.studies.coordination import IN_TURN, TOGETHER, cost_without_trucks
from gpsched.studies.study import Point, Study
from gpsched.studies.sweeps import shown_value

# Sentences give whole yuan, so less than this is no difference.
_SAME_YUAN = 0.5


def finding(study: Study) -> str:
    """What the study shows, in one sentence."""
    if not study.points:
        return _("The study was stopped before any run had finished.")
    tell = {
        "gap": _gap,
        "fleet": _fleet,
        "setting": _setting,
        "demand": _demand,
        "coordination": _coordination,
        "algorithms": _algorithms,
    }
    return tell[study.kind](study)


def point_label(study: Study, point: Point, *, short: bool = False) -> str:
    """The `short` form is for a list of the points, where the settings go without saying."""
    if point.name:
        return _(point.name)
    if study.kind == "demand":
        return _("{share}% pre-cooled").format(share=shown_value(point.values[0]))
    if short:
        pairs = zip(study.knobs, point.values, strict=True)
        return " + ".join(f"{shown_value(value)} {_(knob.spec.unit)}".strip() for knob, value in pairs)
    parts = [
        f"{shown_value(value)} × {knob.owner.label}"
        if knob.key == "count" and knob.owner
        else f"{knob.label} {shown_value(value)} {_(knob.spec.unit)}".strip()
        for knob, value in zip(study.knobs, point.values, strict=True)
    ]
    return (" + " if study.kind == "fleet" else _(", ")).join(parts)


def _cost(point: Point) -> float:
    return point.plan.cost.total


def _left(point: Point) -> int:
    return len(point.plan.unserved)


def _best(points: Sequence[Point]) -> Point:
    return min(points, key=lambda point: (_left(point), round(_cost(point), 2)))


def _setting(study: Study) -> str:
    best, worst = _best(study.points), max(study.points, key=lambda point: point.plan.rank)
    if len(study.points) == 1:
        text = _("With {best}, the day costs {cost:,.0f} yuan (unserved farms: {left}).")
    elif _left(worst) > _left(best):
        text = _(
            "With {best}, the day costs {cost:,.0f} yuan and unserved farms number {left}, "
            "against {most_left} with {worst}."
        )
    elif _cost(worst) - _cost(best) < _SAME_YUAN:
        text = _("Every value tried gives the same cost, {cost:,.0f} yuan.")
    else:
        text = _(
            "The day is cheapest with {best}, at {cost:,.0f} yuan: {saving:,.0f} less than with {worst}."
        )
    return text.format(
        best=point_label(study, best),
        worst=point_label(study, worst),
        cost=_cost(best),
        saving=_cost(worst) - _cost(best),
        left=_left(best),
        most_left=_left(worst),
    )


def _gap(study: Study) -> str:
    tight, best = study.points[0], _best(study.points)
    saving = _cost(tight) - _cost(best)
    if _left(tight) != _left(best) or saving < _SAME_YUAN or not (tight.gaps_min and best.gaps_min):
        return _setting(study)
    return _(
        "Widening the longest allowed gap from {tight} to {wide} min saves {saving:,.0f} yuan ({share:.1%}), "
        "and takes the farmers' mean gap from {before:z.0f} to {after:z.0f} min."
    ).format(
        tight=shown_value(tight.values[0]),
        wide=shown_value(best.values[0]),
        saving=saving,
        share=saving / _cost(tight),
        before=fmean(tight.gaps_min),
        after=fmean(best.gaps_min),
    )


def _fleet(study: Study) -> str:
    by_size = {point.values: point for point in study.points}
    graders, precoolers = (knob.value_in(study.problem) for knob in study.knobs)
    sizes = (graders, precoolers), (graders + 1, precoolers), (graders, precoolers + 1)
    if all(size in by_size for size in sizes) and len(set(sizes)) == len(sizes):
        return _one_more_truck(study, *(by_size[size] for size in sizes))
    if any(point.plan.fallback for point in study.points):
        # Any fleet then leaves nobody unserved, so only the cost tells them apart.
        return _setting(study)
    best = _best(study.points)
    enough = [point for point in study.points if _left(point) == _left(best)]
    smallest = min(enough, key=lambda point: (sum(point.values), _cost(point)))
    saving = _cost(smallest) - _cost(best)
    if _left(best):
        text = _("No fleet tried serves every farm; {fleet} comes closest (unserved farms: {left}).")
    elif saving < _SAME_YUAN:
        text = _(
            "The smallest fleet tried that serves every farm is {fleet}, at {cost:,.0f} yuan, "
            "and no other saves anything."
        )
    else:
        text = _(
            "The smallest fleet tried that serves every farm is {fleet}, at {cost:,.0f} yuan, "
            "and {best} saves {saving:,.0f} yuan on that."
        )
    labels = {"fleet": point_label(study, smallest), "best": point_label(study, best)}
    return text.format(cost=_cost(smallest), saving=saving, left=_left(best), **labels)


def _one_more_truck(study: Study, now: Point, *larger: Point) -> str:
    best = _best(larger)
    bought = study.knobs[larger.index(best)].owner
    if _left(best) < _left(now):
        text = _("With {fleet} today, one more {type} takes the unserved farms from {before} to {after}.")
    elif _cost(now) - _cost(best) >= _SAME_YUAN and len(best.plan.fallback) < len(now.plan.fallback):
        text = _(
            "With {fleet} today, one more {type} saves {saving:,.0f} yuan, and takes the farms left to "
            "hand grading or the cold store from {old_way_before} to {old_way_after}."
        )
    elif _cost(now) - _cost(best) >= _SAME_YUAN:
        text = _("With {fleet} today, one more {type} saves {saving:,.0f} yuan and serves as many farms.")
    else:
        text = _("With {fleet} today, one more truck of either kind serves no more farms and saves nothing.")
    return text.format(
        fleet=point_label(study, now),
        type=bought and bought.label,
        before=_left(now),
        after=_left(best),
        old_way_before=len(now.plan.fallback),
        old_way_after=len(best.plan.fallback),
        saving=_cost(now) - _cost(best),
    )


def _demand(study: Study) -> str:
    rows = [row for row in study.rows if all(point.precooler_fill for point in row)]
    if not rows:
        return _("No share tried sends a pre-cooler out in every draw.")
    ends = {
        name: {
            "share": shown_value(row[0].values[0]),
            "fill": fmean(point.precooler_fill or 0 for point in row),
            "cost": fmean(map(_cost, row)),
            "left": fmean(map(_left, row)),
        }
        for name, row in (("low", rows[0]), ("high", rows[-1]))
    }
    if len(rows) == 1:
        text = _(
            "With {low_share}% of the graded fruit pre-cooled, "
            "the pre-coolers are on average {low_fill:.0%} full and the day costs {low_cost:,.0f} yuan."
        )
    elif ends["low"]["left"] != ends["high"]["left"]:
        text = _(
            "From {low_share}% to {high_share}% of the graded fruit pre-cooled, "
            "the pre-coolers go on average from {low_fill:.0%} to {high_fill:.0%} full, "
            "and unserved farms from {low_left:.1f} to {high_left:.1f}."
        )
    else:
        text = _(
            "From {low_share}% to {high_share}% of the graded fruit pre-cooled, "
            "the pre-coolers go on average from {low_fill:.0%} to {high_fill:.0%} full, "
            "and the cost from {low_cost:,.0f} to {high_cost:,.0f} yuan."
        )
    return text.format(**{f"{end}_{key}": value for end, row in ends.items() for key, value in row.items()})


def _coordination(study: Study) -> str:
    named = {point.name: point for point in study.points}
    if TOGETHER not in named or IN_TURN not in named:
        return _("The study was stopped before both ways of planning had finished.")
    together, in_turn = named[TOGETHER], named[IN_TURN]
    saving = _cost(in_turn) - _cost(together)
    if _left(together) < _left(in_turn):
        text = _(
            "Planning both fleets together takes the unserved farms from {before} to {after}, "
            "at {cost:,.0f} yuan against {by_hand:,.0f} for grading by hand and a cold store."
        )
    elif saving >= _SAME_YUAN:
        text = _(
            "Planning both fleets together saves {saving:,.0f} yuan ({share:.1%}) on planning each in turn, "
            "at {cost:,.0f} yuan against {by_hand:,.0f} for grading by hand and a cold store."
        )
    else:
        text = _(
            "With this effort, planning both fleets together found no saving on planning each in turn, "
            "at {cost:,.0f} yuan against {by_hand:,.0f} for grading by hand and a cold store."
        )
    return text.format(
        before=_left(in_turn),
        after=_left(together),
        saving=saving,
        share=saving / (_cost(in_turn) or 1),
        cost=_cost(together),
        by_hand=cost_without_trucks(study),
    )


def _algorithms(study: Study) -> str:
    best = _best(study.points)
    behind = [p for p in study.points if _left(p) > _left(best) or _cost(p) - _cost(best) >= _SAME_YUAN]
    winners = _(", ").join(_(point.name) for point in study.points if point not in behind)
    second = _best(behind or [best])
    if not behind:
        text = _("{winners} reached {cost:,.0f} yuan in this run.")
    elif _left(second) > _left(best):
        text = _("{winners} served the most farms in this run, at {cost:,.0f} yuan.")
    else:
        text = _("{winners} did best in this run, at {cost:,.0f} yuan: {saving:,.0f} less than {second}.")
    return text.format(
        winners=winners, cost=_cost(best), saving=_cost(second) - _cost(best), second=_(second.name)
    )
