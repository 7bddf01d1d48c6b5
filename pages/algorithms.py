"""How the algorithms converge on the current day."""

from gpsched.dashboard.shell import page
from gpsched.dashboard.studies import algorithm_race
from gpsched.i18n import N_

LEAD = N_("Each algorithm plans the current day from nothing, with the same time on one core.")

with page(N_("Algorithms"), LEAD, has_undo=True) as work:
    algorithm_race(work)
