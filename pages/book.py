"""The farm book."""

from gpsched.dashboard.season.book import book_page
from gpsched.dashboard.shell import page
from gpsched.i18n import N_

with page(
    N_("Farm book"), N_("With a farmer's place here, a list needs only the name and the amount.")
) as work:
    book_page(work)
