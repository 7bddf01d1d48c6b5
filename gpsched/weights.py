"""The unit in which weights are shown, kept for each thread like the language. Data is always in kg."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from gpsched.i18n import N_, _

WEIGHT_UNITS = {"kg": N_("kg"), "jin": N_("jin")}
KG_PER_UNIT = {"kg": 1.0, "jin": 0.5}

_unit: ContextVar[str] = ContextVar("weight_unit", default="kg")


def get_weight_unit() -> str:
    """The key in `WEIGHT_UNITS` that this thread shows weights in."""
    return _unit.get()


def set_weight_unit(unit: str) -> None:
    """Show this thread's weights in `unit`. An unknown one means kg."""
    _unit.set(unit if unit in WEIGHT_UNITS else "kg")


@contextmanager
def weight_unit(unit: str) -> Iterator[None]:
    """Show weights in `unit` within the block."""
    before = get_weight_unit()
    set_weight_unit(unit)
    try:
        yield
    finally:
        set_weight_unit(before)


def unit_name() -> str:
    """The unit as the reader's language writes it."""
    return _(WEIGHT_UNITS[_unit.get()])


def in_unit(kg: float) -> float:
    """The number to show for a weight, under a label from `weight_label`."""
    return kg / KG_PER_UNIT[_unit.get()]


def per_unit(per_kg: float) -> float:
    """A price for each kg, as a price for each of the shown unit."""
    return per_kg * KG_PER_UNIT[_unit.get()]


def weight(kg: float) -> str:
    """A weight with its unit, such as "1500 kg" or "12,000 斤". A fraction keeps one decimal."""
    amount = in_unit(kg)
    number = f"{amount:z,.1f}" if abs(amount) >= 10_000 else f"{amount:z.1f}"
    return f"{number.removesuffix('.0')} {unit_name()}"


def weight_label(label: str) -> str:
    """A header or a field's label with the unit after it, such as "Load (kg)"."""
    return _("{label} ({unit})").format(label=label, unit=unit_name())
