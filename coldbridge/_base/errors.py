"""The exceptions of the package, and the checks that raise them."""

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import TypeVar

Word = TypeVar("Word", bound=str)


class ColdbridgeError(Exception):
    """Base of every error that the package raises on purpose. Its text names the place and the remedy."""


class InputError(ColdbridgeError, ValueError):
    """The input is wrong, ambiguous or past a limit."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known name nearest to ``word``, or else lists the known names."""
    names = {name.casefold(): name for name in known}
    if near := difflib.get_close_matches(word.casefold(), names, n=1):
        return f'Did you mean "{names[near[0]]}"?'
    return f"Use one of: {', '.join(list(names.values())[:30])}." if names else "None is defined."


def finite(value: object, what: str) -> float:
    """``value`` as a float, refused by the name ``what`` unless it is a finite number."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {value!r}.")
    return float(value)


def positive(value: object, what: str) -> float:
    """``value`` as a float, refused unless it is finite and above zero."""
    if (number := finite(value, what)) <= 0:
        raise InputError(f"{what} must be positive, not {number:g}.")
    return number


def not_negative(value: object, what: str) -> float:
    """``value`` as a float, refused unless it is finite and at least zero."""
    if (number := finite(value, what)) < 0:
        raise InputError(f"{what} must be zero or more, not {number:g}.")
    return number


def one_of(value: object, allowed: Iterable[Word], what: str) -> Word:
    """The keyword in ``allowed`` that ``value`` spells, in any letter case."""
    words = list(allowed)
    for word in words:
        if isinstance(value, str) and word.casefold() == value.strip().casefold():
            return word
    raise InputError(f'{what} cannot be "{value}". {did_you_mean(str(value), words)}')
