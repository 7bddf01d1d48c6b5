"""The day's events as the dispatcher reported them: one class for each kind.

Importing a kind's module is what lets `Event.from_dict` read it.
"""

from gpsched.running.events import orders, trucks, visits
from gpsched.running.events.base import Event
