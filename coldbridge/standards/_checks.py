"""Checks on arguments that several standards share."""

from collections.abc import Iterable

from coldbridge._base.errors import InputError
from coldbridge._base.validation import finite, positive


def celsius(value: object, what: str) -> float:
    """``value`` as an air or surface temperature in a building. The range catches kelvins."""
    if not -100 <= (number := finite(value, what)) <= 200:
        raise InputError(f"{what} is {number:g}. Give it in °C, between -100 and 200.")
    return number


def fraction(value: object, what: str) -> float:
    """``value`` as a share of one. The range catches percentages."""
    if not 0 <= (number := finite(value, what)) <= 1:
        raise InputError(f"{what} is {number:g}. Give it as a fraction between 0 and 1, such as 0.5 for 50 %.")
    return number


def emissivity_pair(values: Iterable[float]) -> tuple[float, float]:
    """The emissivities of two facing surfaces."""
    pair = tuple(values) if isinstance(values, Iterable) else ()
    if len(pair) != 2:
        raise InputError(f"Give two emissivities, one for each face, not {values!r}.")
    first, second = (fraction(positive(value, "An emissivity"), "An emissivity") for value in pair)
    return first, second


def twelve(values: float | Iterable[float], what: str) -> tuple[float, ...]:
    """Monthly values from January on. One number stands for every month."""
    months = tuple(values) if isinstance(values, Iterable) else (values,) * 12
    if len(months) != 12:
        raise InputError(f"{what} needs 12 values, from January to December, or just one. It has {len(months)}.")
    return tuple(finite(value, what) for value in months)
