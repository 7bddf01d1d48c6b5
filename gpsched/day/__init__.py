"""One day of the harvest: what was ordered, planned, promised and observed, and how far it has got."""

from gpsched.day.day import Day, SetTime
from gpsched.day.inputs import Inputs, Planned, ProvedBound
