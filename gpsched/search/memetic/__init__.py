"""The default search."""

from gpsched.search.lns import prepare, search
