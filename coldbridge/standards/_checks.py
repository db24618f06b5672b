"""Checks on arguments that several standards share."""

from collections.abc import Iterable

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, positive


def celsius(value: object, what: str) -> float:
    """``value`` as an air or surface temperature in a building. The range catches kelvins."""
    if not -100 <= (number := finite(value, what)) <= 200:
        raise InputError(Message("quantity.not_celsius", what=what, value=number))
    return number


def fraction(value: object, what: str) -> float:
    """``value`` as a share of one. The range catches percentages."""
    if not 0 <= (number := finite(value, what)) <= 1:
        raise InputError(Message("quantity.not_fraction", what=what, value=number))
    return number


def emissivity_pair(values: Iterable[float]) -> tuple[float, float]:
    """The emissivities of two facing surfaces."""
    pair = tuple(values) if isinstance(values, Iterable) else ()
    if len(pair) != 2:
        raise InputError(Message("quantity.not_two_emissivities", values=values))
    first, second = (
        fraction(positive(value, Message("quantity.emissivity")), Message("quantity.emissivity")) for value in pair
    )
    return first, second


def twelve(values: float | Iterable[float], what: str) -> tuple[float, ...]:
    """Monthly values from January on. One number stands for every month."""
    months = tuple(values) if isinstance(values, Iterable) else (values,) * 12
    if len(months) != 12:
        raise InputError(Message("quantity.not_twelve", what=what, count=len(months)))
    return tuple(finite(value, what) for value in months)
