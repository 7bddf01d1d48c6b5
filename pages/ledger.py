"""The ledger: closing a day, and what the closed days add up to."""

from gpsched.dashboard.season.reports import ledger_page
from gpsched.dashboard.shell import page
from gpsched.i18n import N_

with page(
    N_("Ledger"), N_("At the day's end, confirm the visits. Statements and totals follow."), has_undo=True
) as work:
    ledger_page(work)
