"""A number with guaranteed bounds."""

import math
from typing import Any, Self


class Bounded(float):
    """A float that knows a lower and an upper bound on the exact value of the model.

    It prints with its bounds, rounded outwards. Arithmetic gives plain floats.
    """

    __slots__ = ("_lower", "_upper")
    _lower: float
    _upper: float

    def __new__(cls, value: float, lower: float, upper: float) -> Self:
        self = super().__new__(cls, value + 0.0)
        self._lower, self._upper = float(min(lower, value)) + 0.0, float(max(upper, value)) + 0.0
        return self

    @property
    def value(self) -> float:
        """The best estimate."""
        return float(self)

    @property
    def lower(self) -> float:
        """The exact value is at least this."""
        return self._lower

    @property
    def upper(self) -> float:
        """The exact value is at most this."""
        return self._upper

    def __reduce__(self) -> tuple[Any, ...]:
        return Bounded, (self.value, self.lower, self.upper)

    def __repr__(self) -> str:
        if math.isinf(self):
            return "infinite"
        value, lower, upper = digits(self)
        return f"{value} [{lower}, {upper}]"

    __str__ = __repr__


def digits(number: Bounded) -> tuple[str, str, str]:
    """Value, lower and upper bound as text, with enough decimals for three significant figures and the bracket."""
    width = max(number.upper - number.lower, 1e-5)
    size = max(abs(number), 1e-4)
    decimals = max(-math.floor(math.log10(width)), 2 - math.floor(math.log10(size)), 3)
    scale = 10**decimals
    shown = (round(number * scale), math.floor(number.lower * scale), math.ceil(number.upper * scale))
    value, lower, upper = (f"{whole / scale:.{decimals}f}" for whole in shown)
    return value, lower, upper


def rounded(number: float, symbol: str) -> str:
    """ψ or χ as people read it: to three decimals. A χ under 0.01, as of one fastener among many, gets a fourth."""
    return f"{number:z.{4 if symbol == 'χ' and abs(number) < 0.00995 else 3}f}"


def briefly(number: Bounded, symbol: str) -> str:
    """A rounded ψ or χ, with its bounds beside it."""
    return f"{rounded(number, symbol)} [{', '.join(digits(number)[1:])}]"


def exactly(value: float) -> Bounded:
    """A number that carries no error."""
    return Bounded(value, value, value)


def combine(*terms: tuple[float, Bounded]) -> Bounded:
    """The sum of factor × term. A term with a negative factor enters with its opposite bound."""
    return Bounded(
        math.fsum(factor * term for factor, term in terms),
        math.fsum(factor * (term.lower if factor > 0 else term.upper) for factor, term in terms),
        math.fsum(factor * (term.upper if factor > 0 else term.lower) for factor, term in terms),
    )
