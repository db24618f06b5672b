"""Which column of a sweep's table a name means."""

import fnmatch
import re
from collections.abc import Iterable

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import did_you_mean


def column_for(name: str, columns: Iterable[str]) -> str:
    """The column that a name means: ``psi.external`` is ``psi.external.value``, and one room's name can be left out."""
    known = list(columns)
    for pattern in (re.escape(name), rf"(?i){re.escape(name)}(\.value)?", rf"(?i)environments\..*\.{re.escape(name)}"):
        if len(found := [column for column in known if re.fullmatch(pattern, column)]) == 1:
            return found[0]
    if inner := found or [column for column in known if column.startswith(f"{name}.") and column.endswith(".value")]:
        raise InputError(Message("sweep.ambiguous_result", name=name, names=", ".join(inner)))
    raise InputError(Message("sweep.unknown_result", name=name, hint=did_you_mean(name, known)))


def main_result(columns: Iterable[str]) -> str | None:
    """The column that most sweeps are made for."""
    known = list(columns)
    systems = [f"{kind}.{system}.value" for kind in ("psi", "chi") for system in ("external", "internal")]
    wanted = ("equivalent_layer.U.value", "frame.U_f.value", *systems, "L.value", "coupling.*.value")
    return next((column for pattern in wanted for column in fnmatch.filter(known, pattern)), None)
