"""A result held against the limits that its detail names."""

from collections.abc import Sequence
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, one_of
from coldbridge.analysis.bounded import BySystem
from coldbridge.analysis.records import Verdict
from coldbridge.standards.requirements import F_RSI_LIMITS, PSI_LIMITS, Limit

Quantity = Literal["f_rsi", "psi"]


def limits_for(requirement: str | float) -> list[tuple[Quantity, Limit]]:
    """The limits that one requirement stands for."""
    if not isinstance(requirement, str):
        if not 0 < finite(requirement, Message("check.required_f_rsi")) < 1:
            raise InputError(Message("check.bad_required_f_rsi", value=requirement))
        return [("f_rsi", Limit(Message("check.given_limit"), float(requirement)))]
    name = one_of(requirement, {**F_RSI_LIMITS, **PSI_LIMITS}, Message("check.requirement"))
    tables: tuple[tuple[Quantity, Limit | None], ...] = (
        ("f_rsi", F_RSI_LIMITS.get(name)),
        ("psi", PSI_LIMITS.get(name)),
    )
    return [(quantity, limit) for quantity, limit in tables if limit]


def verdicts_of(requirements: Sequence[str | float], f_rsi: float | None, psi: BySystem | None) -> tuple[Verdict, ...]:
    """One verdict for each limit. ``psi`` is None in 3D, where no limit on it applies. A missing value fails."""
    verdicts = []
    for quantity, limit in (each for requirement in requirements for each in limits_for(requirement)):
        if quantity == "f_rsi":
            value, passed = f_rsi, f_rsi is not None and f_rsi >= limit.value
        elif psi is None:
            continue
        else:
            value = None if psi.external is None else psi.external.upper
            passed = value is not None and value <= limit.value
        verdicts.append(Verdict(limit.name, quantity, limit.value, value, passed, limit.source))
    return tuple(verdicts)
