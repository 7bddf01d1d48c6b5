"""Stored JSON as typed values, by pydantic."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from gpsched.errors import InputError

Value = TypeVar("Value")
adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def decoded(form: type[Value], document: Any, damaged: str) -> Value:
    """The document as an instance of `form`. If it is none, InputError says `damaged`."""
    try:
        value: Value = adapter(form).validate_python(document)
    except ValidationError:
        raise InputError(damaged) from None
    return value
