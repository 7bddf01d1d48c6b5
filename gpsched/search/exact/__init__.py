"""The whole model as a mixed-integer programme on HiGHS, for about ten farms."""

from gpsched.search.exact.proof import prepare, search

__all__ = ["prepare", "search"]
