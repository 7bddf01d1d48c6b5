"""A day while it runs: its events, the plan that follows from each, and whom to ring about it."""

from gpsched.dispatch import Call
from gpsched.running.calls import Checklist
from gpsched.running.day import RunningDay, apply, left_to_fallback, record, replan_rest
from gpsched.running.events import Event
from gpsched.running.finding import doing, find, in_hand, trucks_of
from gpsched.running.taking_back import take_back
