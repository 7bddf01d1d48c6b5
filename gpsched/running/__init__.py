"""A day while it runs: its events, the plan that follows from each, and whom to ring about it."""

from gpsched.dispatch import Call
from gpsched.running.calls import Checklist
from gpsched.running.day import RunningDay, apply, doubts, left_to_fallback, record
from gpsched.running.events.base import Event, Replanned
from gpsched.running.events.orders import Cancelled, NewOrder, OrderChanged
from gpsched.running.events.trucks import BrokeDown, Repaired, RunningLate
from gpsched.running.events.visits import SentToFallback, VisitDone, VisitMissed, VisitMoved
from gpsched.running.finding import doing, find, in_hand, trucks_for, trucks_of
from gpsched.running.taking_back import take_back
