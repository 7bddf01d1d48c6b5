"""Two helpers for named tuples of arrays, and for sums by index."""

from typing import Any, TypeVar

import numpy as np

from gpsched.search.bound.kernels.data import Floats, Ints

Arrays = TypeVar("Arrays", bound=tuple[Any, ...])


def joined(one: Arrays, other: Arrays) -> Arrays:
    """Each array of a named tuple, followed by the other's."""
    return type(one)(*map(np.concatenate, zip(one, other, strict=True)))


def sums_by(index: Ints, values: np.ndarray, count: int) -> Floats:
    """The sum of the values at each index below `count`. Unlike `bincount`, it gives floats for none."""
    return np.bincount(index, values, count).astype(np.float64)
