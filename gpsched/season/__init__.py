"""What outlasts a day: the ledger of visits and fees, its statements and charts, and measured rates."""

from gpsched.season.done import DoneVisit
