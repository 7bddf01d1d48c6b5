"""The day's farms: bring a table or a list in, see what was made of it, and edit it."""

from gpsched.dashboard.farms import farms_page
from gpsched.dashboard.shell import page
from gpsched.i18n import N_

LEAD = N_("Paste the list from WeChat, or upload the table as it is. Several villages' files make one day.")

with page(N_("Farms"), LEAD, has_undo=True) as work:
    farms_page(work)
