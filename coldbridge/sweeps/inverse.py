"""The value of a parameter at which a result reaches a target."""

import functools
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from coldbridge._base.errors import ColdbridgeError, InputError, message_of
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import finite
from coldbridge.geometry.detail.detail import Detail
from coldbridge.sweeps.columns import column_for
from coldbridge.sweeps.job import cells_of
from coldbridge.sweeps.run import prepare
from coldbridge.sweeps.variants import from_python

if TYPE_CHECKING:
    from coldbridge.analysis.result import Result

_SAMPLES = 5
"""How many evenly spaced values are solved to see where, and how often, the target is crossed."""
_PRECISION = 1e-4
"""Of the value, as a share of the range."""
_JUMP = 0.02
"""A miss of this share of the quantity's whole spread means that it jumps over the target."""


@dataclass(frozen=True)
class Found:
    """The answer of `find`.

    Attributes:
        value: Of the parameter.
        quantity: The dotted path of the result that was held against the target.
        reached: That result at ``value``.
        result: The whole result there, with its bounds and checks.
    """

    value: float
    quantity: str
    reached: float
    result: "Result" = field(repr=False)


def find(
    source: Callable[..., Detail] | PathLike,
    parameter: str,
    between: Sequence[float],
    quantity: str,
    target: float,
    *,
    tolerance: float | None = None,
    allow_scripts: bool = False,
) -> Found:
    """The value of one parameter at which ψ, f_Rsi or another result reaches a target.

    Args:
        source: A function that returns a detail, or the path of a detail file, as in `sweep`.
        parameter: The name of the function's argument, or the dotted path of a number in the file.
        between: The lowest and the highest value to try.
        quantity: ``"f_rsi"``, or a dotted path of the result's JSON such as ``"psi.external"``.
        target: The value that it is to have.
        tolerance: As in `solve`.
        allow_scripts: As in `sweep`.

    Raises:
        InputError: If the range holds no such value, or more than one. The message says what was seen.
    """
    from scipy.optimize import brentq

    if isinstance(between, str) or not hasattr(between, "__len__") or len(between) != 2:
        raise InputError(Message("sweep.bad_interval", value=between))
    low, high = sorted(finite(end, Message("sweep.end_of_interval")) for end in between)
    if low == high:
        raise InputError(Message("sweep.empty_interval", value=low))
    target = finite(target, Message("sweep.target"))
    made, variants = prepare(source, from_python({parameter: [low, high]}), allow_scripts=allow_scripts)
    (name,) = variants.names

    @functools.lru_cache(maxsize=2)
    def solved(value: float) -> Found:
        from coldbridge.analysis.solve import solve

        try:
            result = solve(made.detail({name: value}), tolerance=tolerance)
        except ColdbridgeError as error:
            raise type(error)(Message("sweep.with_value", name=name, value=value, cause=message_of(error))) from error
        cells = cells_of(result)
        try:
            column = column_for(quantity, cells)
        except InputError as error:
            fault = Message("sweep.with_value", name=name, value=value, cause=message_of(error))
            raise InputError(Joined([fault, cells["reason"]])) from error
        return Found(value, column, finite(cells[column], Message("sweep.result", column=column)), result)

    @functools.cache
    def miss(value: float) -> float:
        return solved(value).reached - target

    samples = [float(f"{low + (high - low) * step / (_SAMPLES - 1):.14g}") for step in range(_SAMPLES)]
    crossed = [(a, b) for a, b in itertools.pairwise(samples) if miss(a) * miss(b) < 0]
    crossed += [(value, value) for value in samples if miss(value) == 0]
    if len(crossed) != 1:
        seen = Joined((Message("sweep.sample", reached=miss(value) + target, value=value) for value in samples), ", ")
        code = "sweep.reached_often" if crossed else "sweep.not_reached"
        raise InputError(Message(code, quantity=quantity, target=target, name=name, seen=seen))
    found = solved(float(brentq(miss, *crossed[0], xtol=_PRECISION * (high - low))))
    misses = list(map(miss, samples))
    if abs(found.reached - target) > _JUMP * (max(misses) - min(misses)):
        raise InputError(
            Message("sweep.jump", quantity=quantity, target=target, name=name, value=found.value, reached=found.reached)
        )
    return found
