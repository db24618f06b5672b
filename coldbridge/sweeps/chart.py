"""A result of a sweep against one of its parameters."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, about, check_output
from coldbridge._base.messages import Message
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.sweeps.columns import column_for, main_result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLES = {
    "psi": "ψ, {} dimensions, in W/(m·K)",
    "chi": "χ, {} dimensions, in W/K",
    "effective.psi": "effective ψ, {} dimensions, in W/(m·K)",
    "effective.chi": "effective χ, {} dimensions, in W/K",
    "ground.psi_by_option_a": "ψ by option A, {} dimensions, in W/(m·K)",
    "repeats.L": "L3D for each metre, in W/(m·K)",
    "repeats.thermal_break.conductivity": "λ_eq of the thermal break, in W/(m·K)",
    "U": "U in W/(m²K)",
    "equivalent_layer.U": "U in W/(m²K)",
    "frame.U_f": "U_f in W/(m²K)",
    "frame.psi_g": "ψ_g in W/(m·K)",
    "frame.U_w": "U_w in W/(m²K)",
}
_NAMED = 12
"""How many lines a legend can tell apart."""


def check_chart_path(path: PathLike, inputs: Iterable[PathLike]) -> Path:
    """Refuse a path to which the chart could not be written."""
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(about("sweep.bad_chart_name", path))
    return check_output(path, inputs)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _literal(text: Any) -> str:
    """Text in which a dollar sign begins no formula."""
    return " ".join(str(text).split()).replace("$", r"\$")


def _title(column: str) -> str:
    name = column.removesuffix(".value")
    head, _, system = name.rpartition(".")
    title = _TITLES.get(name) or (_TITLES.get(head) if system in SYSTEMS else None)
    return title.format(system.replace("_", " ")) if title else _literal(column)


def _separating(rows: list[dict[str, Any]], x: str, others: list[str]) -> list[str]:
    """The inputs that tell rows with the same x apart. One that merely goes along with x, as a label does, is not."""

    def count(names: list[str]) -> int:
        return len({tuple(row[name] for name in (x, *names)) for row in rows})

    kept, distinct = list(others), count(others)
    for name in sorted(others, key=lambda name: -len({row[name] for row in rows})):
        if count(fewer := [other for other in kept if other != name]) == distinct:
            kept = fewer
    return kept


def chart(
    table: Sequence[Mapping[str, Any]], inputs: Sequence[str], columns: Sequence[str], x: str | None, y: str | None
) -> "Figure":
    """See ``Table.chart``."""
    from matplotlib.figure import Figure

    if (y := column_for(y, columns) if y else main_result(columns, table)) is None:
        raise InputError(Message("sweep.nothing_to_chart"))
    x = x and column_for(x, columns)
    bounds = [y.removesuffix("value") + end for end in ("lower", "upper")]
    needed = (*inputs, x or y, y, *bounds, "status")
    rows: list[dict[str, Any]] = [{name: row.get(name) for name in needed} for row in table]
    if not any(_is_number(row[y]) for row in rows):
        raise InputError(Message("sweep.not_numeric", column=y))
    numeric = {name: all(_is_number(row[name]) for row in rows) for name in inputs}
    x = x or max(inputs, key=lambda name: (numeric[name], len({row[name] for row in rows})))
    rows = [row for row in rows if row[x] is not None]
    ordered = all(_is_number(row[x]) for row in rows)
    others = _separating(rows, x, [name for name in inputs if name != x])
    lines = defaultdict(list)
    for row in sorted(rows, key=lambda row: row[x]) if ordered else rows:
        lines[tuple(row[name] for name in others)].append(row)

    figure = Figure(figsize=(7.5, 4.5), layout="constrained")
    axes = figure.subplots()
    drawn, doubtful = [], []
    for number, line in enumerate(lines.values()):
        xs = [row[x] if ordered else _literal(row[x]) for row in line]
        ys, lower, upper = (
            [row[name] if _is_number(row[name]) else float("nan") for row in line] for name in (y, *bounds)
        )
        style = ("--" if number >= 10 else "-") if ordered else ""
        drawn += axes.plot(xs, ys, marker="o", markersize=4 if len(line) < 40 else 2, linestyle=style)
        if ordered:
            axes.fill_between(xs, lower, upper, color=drawn[-1].get_color(), alpha=0.2, linewidth=0)
        doubtful += [point for *point, row in zip(xs, ys, line, strict=True) if row["status"] == "check failed"]
    labels = [_literal(", ".join(map(str, key))) for key in lines] if 1 < len(lines) <= _NAMED else []
    drawn = drawn[: len(labels)]
    if doubtful:
        drawn += axes.plot(*zip(*doubtful, strict=True), "kx", markersize=8)
        labels.append("a check failed")
    if labels:
        figure.legend(drawn, labels, title="\n".join(map(_literal, others)), loc="outside right upper", frameon=False)
    if len(lines) > _NAMED:
        axes.set_title(f"{len(lines)} combinations of {_literal(', '.join(others))}", fontsize="medium")
    axes.set(xlabel=_literal(x), ylabel=_title(y))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    return figure
