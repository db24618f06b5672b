"""Checks on the arguments of frozen values."""

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import TypeVar

from coldbridge._base.characters import narrow
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message

Word = TypeVar("Word", bound=str)


def did_you_mean(word: str, known: Iterable[str]) -> Message:
    """A sentence that offers the known name nearest to ``word``, or else lists the known names."""
    names = {name.casefold(): name for name in known}
    if near := difflib.get_close_matches(word.casefold(), names, n=1):
        return Message("value.did_you_mean", name=names[near[0]])
    if not names:
        return Message("value.none_defined")
    return Message("value.use_one_of", names=", ".join(list(names.values())[:30]))


def finite(value: object, what: str) -> float:
    """``value`` as a float, refused by the name ``what`` unless it is a finite number."""
    beyond_floats = isinstance(value, int) and abs(value) > 1e308
    if isinstance(value, bool) or beyond_floats or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(Message("value.not_finite", what=what, value=value))
    return float(value)


def positive(value: object, what: str) -> float:
    """``value`` as a float, refused unless it is finite and above zero."""
    if (number := finite(value, what)) <= 0:
        raise InputError(Message("value.not_positive", what=what, value=number))
    return number


def not_negative(value: object, what: str) -> float:
    """``value`` as a float, refused unless it is finite and at least zero."""
    if (number := finite(value, what)) < 0:
        raise InputError(Message("value.negative", what=what, value=number))
    return number


def one_of(value: object, allowed: Iterable[Word], what: str) -> Word:
    """The keyword in ``allowed`` that ``value`` spells, in any letter case."""
    words = list(allowed)
    for word in words:
        if isinstance(value, str) and word.casefold() == narrow(value).strip().casefold():
            return word
    raise InputError(Message("value.unknown_word", what=what, value=value, hint=did_you_mean(str(value), words)))


def settle(value: object, **fields: object) -> None:
    """Store the checked form of fields on a frozen dataclass, while it is being made."""
    for name, field in fields.items():
        object.__setattr__(value, name, field)


def check_name(name: object, what: str) -> None:
    """Refuse a name that is no text, as happens where it is left out."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(Message("value.no_name", what=what, value=name))
