"""Running the day: edits by hand, pins, explanations, replanning, quotes and stress tests."""

from gpsched.dispatch.calls import Call
from gpsched.dispatch.changes import CHANGE_LABELS, Change, Disturbance
from gpsched.dispatch.context import DEFAULT_WEIGHT, ReplanContext
from gpsched.dispatch.editing import Placing, by_hand, is_settled, move
from gpsched.dispatch.explaining import Explanation, explain
from gpsched.dispatch.margins import DEFAULT_MARGIN_MIN, MOST_MARGIN_MIN, Trial, with_margin
from gpsched.dispatch.names import minutes_of
from gpsched.dispatch.orders import keep_begun, on_matrices, with_sites
from gpsched.dispatch.pins import NO_PINS, Pins, optimise
from gpsched.dispatch.quoting import Offer, checked_order, new_order, offers, quote
from gpsched.dispatch.remedies import Remedy
from gpsched.dispatch.replanning import (
    InForce,
    Replan,
    conclude,
    in_force,
    optimise_rest,
    replan,
    with_reasons_for,
)
from gpsched.dispatch.status import FleetStatus
from gpsched.dispatch.stressing import DEFAULT_DAYS, Risk, Spreads, Stress, stress
