"""What-if studies of the current day."""

from gpsched.dashboard.shell import page
from gpsched.dashboard.studies import what_if
from gpsched.i18n import N_

with page(N_("Studies"), N_("Try a change on the current day before you make it."), has_undo=True) as work:
    what_if(work)
