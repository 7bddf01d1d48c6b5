"""What outlasts a day: the farm book's upkeep, the ledger of visits and fees, and what is learnt from it."""

from gpsched.season.enrolment import Enrolment, MovedFarm, enrol, find_in_book, merged, search
from gpsched.season.fees import Fees
from gpsched.season.ledger import ClosedDay, DoneVisit, LedgerVisit, TruckDay, close_day, running_cost
