"""The day's events as the dispatcher reported them: one class for each kind."""

from gpsched.running.events.base import Event, Replanned
from gpsched.running.events.orders import Cancelled, NewOrder, OrderChanged
from gpsched.running.events.trucks import BrokeDown, Repaired, RunningLate
from gpsched.running.events.visits import SentToFallback, VisitDone, VisitMissed, VisitMoved
