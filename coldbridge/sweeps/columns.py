"""Which column of a sweep's table a name means."""

import fnmatch
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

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


def is_weighted(columns: Iterable[str]) -> bool:
    """Whether another path than the direct one counts in some variant, so that the effective values lead."""
    return any(column.startswith("effective.weights.") for column in columns)


def main_result(columns: Iterable[str], rows: Iterable[Mapping[str, Any]]) -> str | None:
    """The column that most sweeps are made for."""
    known = list(columns)
    psi, chi = ([f"{kind}.{system}.value" for system in ("external", "internal")] for kind in ("psi", "chi"))
    effective = [f"effective.{name}" for name in (*psi, *chi)]
    # One variant that happens to be a plain wall does not make a sweep of junctions one of U-values.
    whole = "U.value" in known and all(row["U.value"] is not None or row.get("L.value") is None for row in rows)
    first = [*chi, *["U.value"] * whole, *(effective if is_weighted(known) else ()), *psi]
    first = [*effective[2:], *first] if is_weighted(known) else first
    coupling = ["effective.L.value"] * is_weighted(known) + ["L.value", "coupling.*.value"]
    wanted = ("equivalent_layer.U.value", "frame.U_f.value", *first, *effective, *coupling, "U.value")
    return next((column for pattern in wanted for column in fnmatch.filter(known, pattern)), None)


def main_columns(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> list[str]:
    """The results that a short view of a table shows."""
    if "coupling" not in str(columns):  # The user has chosen the columns.
        return list(columns[columns.index("reason") + 1 :])
    main = main_result(columns, rows)
    bridges = ("effective.psi.", "effective.chi.") if is_weighted(columns) else ("psi.", "chi.")
    shown = [c for c in columns if c.startswith(bridges) and c.endswith(".value")]
    shown = [main, *shown] if main and main not in shown else shown
    shown += [c for c in columns if c in ("U.value", "repeats.thermal_break.conductivity.value") and c != main]
    return shown + [c for c in columns if c.endswith("f_rsi")][:1]
