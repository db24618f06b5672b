"""The table of a sweep, and its files."""

import fnmatch
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from coldbridge._base import display
from coldbridge._base.characters import printable
from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, about, check_output, written_whole
from coldbridge._base.messages import Message
from coldbridge._base.validation import did_you_mean
from coldbridge.formats.tables.writing import write_csv, write_xlsx
from coldbridge.sweeps.chart import chart, check_chart_path
from coldbridge.sweeps.columns import column_for, is_weighted
from coldbridge.sweeps.job import Cells, pack, unpack
from coldbridge.sweeps.variants import RESERVED, Variants

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = (
    "psi",
    "chi",
    "f_rsi",
    "equivalent_layer.U",
    "equivalent_layer.conductivity",
    "frame.U_f",
    "frame.psi_g",
    "frame.U_w",
    "frame.U_w_installed",
    "ground.periodic.H_pe",
    "L",
    "coupling",
    "environments",
    "probes",
    "verdicts.*.passed",
    "checks.*.passed",
    "notes",
    "U",
    "effective",
    "opening.L",
    "opening.f_rsi",
    "repeats.L",
    "repeats.thermal_break.conductivity",
    "ground.psi_by_option_a",
)
"""The columns of a table, unless others are asked for."""


class Table(Sequence[Cells]):
    """One row for each variant, in the order in which they were given. A row is a dict with every column.

    Attributes:
        columns: The inputs, ``status`` and ``reason``, and then dotted paths of the result's JSON.
        inputs: The first of those columns.
        reused: How many rows were taken from an earlier run.
        notes: What reading the input inferred.
    """

    def __init__(
        self,
        rows: Sequence[bytes],
        inputs: Sequence[str],
        results: Sequence[str],
        reused: int,
        notes: Sequence[str],
        files: Sequence[Path],
    ) -> None:
        self._rows, self._files = rows, files
        self.inputs, self.columns = tuple(inputs), (*inputs, *RESERVED, *results)
        self.reused, self.notes = reused, tuple(notes)

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> Cells: ...
    @overload
    def __getitem__(self, index: slice) -> list[Cells]: ...
    @overload
    def __getitem__(self, index: str) -> list[Any]: ...
    def __getitem__(self, index: int | slice | str) -> Any:
        """A row by its number, or a column by its name. An empty cell is None."""
        if isinstance(index, str):
            name = column_for(index, self.columns)
            return [row[name] for row in self]
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        return dict.fromkeys(self.columns) | unpack(self._rows[index])

    def __repr__(self) -> str:
        return printable(f"<Table: {len(self)} variants of {', '.join(self.inputs)}; {len(self.columns)} columns>")

    def _repr_html_(self) -> str | None:
        return display.as_html(self)

    def save(self, path: PathLike) -> None:
        """Write it as .csv or .xlsx."""
        file = check_table_path(path, self._files)
        with written_whole(file) as draft:
            if draft.suffix == ".csv":
                write_csv(draft, self._lines())
            else:
                write_xlsx(draft, {"Sweep": self._lines()})

    def _lines(self) -> Iterator[Iterable[Any]]:
        yield self.columns
        yield from (row.values() for row in self)

    def chart(self, path: PathLike | None = None, *, x: str | None = None, y: str | None = None) -> "Figure":
        """A result against a parameter, with a line for each combination of the other parameters.

        Args:
            path: A .png, .svg or .pdf file to write.
            x: By default the numeric input with the most values.
            y: By default the value that leads the summary: U, or ψ or χ on external dimensions. Its bounds are a band.
        """
        file = None if path is None else check_chart_path(path, self._files)
        figure = chart(self, self.inputs, self.columns, x, y)
        if file:
            with written_whole(file) as draft:
                figure.savefig(draft, dpi=150)
        return figure


class Rows:
    """A table while it is being filled, in any order. Rows stay packed, at under a kilobyte each."""

    def __init__(self, variants: Variants, columns: Sequence[str] | None) -> None:
        self._variants, self._inputs, self._asked = variants, variants.names, columns is not None
        self._patterns = COLUMNS if columns is None else (columns,) if isinstance(columns, str) else tuple(columns)
        self._rows, self._reused = [b""] * len(variants), 0
        self._ranks: dict[str, int | None] = {}

    def _rank(self, name: str) -> int | None:
        """The number of the first pattern that takes a result in."""
        if name not in self._ranks:
            fits = (i for i, pattern in enumerate(self._patterns) if _takes(pattern, name))
            self._ranks[name] = next(fits, None)
        return None if name in self._inputs else self._ranks[name]

    def put(self, index: int, cells: Cells, *, reused: bool) -> None:
        """Take in a finished variant."""
        self._rows[index] = pack({k: v for k, v in cells.items() if k in RESERVED or self._rank(k) is not None})
        self._reused += reused

    def table(self, notes: Sequence[str], files: Sequence[Path]) -> Table:
        """The finished table."""
        results: dict[str, int] = {}
        repeated = not self._asked and not is_weighted(self._ranks)  # The effective values are the plain ones.
        for index, inputs in enumerate(self._variants):
            cells = {
                k: v for k, v in unpack(self._rows[index]).items() if not (repeated and k.startswith("effective."))
            }
            results |= {name: self._rank(name) or 0 for name in cells if name not in RESERVED}
            self._rows[index] = pack(cells | {name: _cell(value) for name, value in inputs.items()})
        unused = [p for p in self._patterns if self._asked and not any(_takes(p, name) for name in self._ranks)]
        notes = [
            *notes,
            *(Message("sweep.unknown_column", column=p, hint=did_you_mean(p, self._ranks)) for p in unused),
        ]
        return Table(self._rows, self._inputs, sorted(results, key=results.__getitem__), self._reused, notes, files)


def _takes(pattern: str, name: str) -> bool:
    return any(fnmatch.fnmatchcase(name.casefold(), pattern.strip().casefold() + end) for end in ("", ".*"))


def _cell(value: Any) -> Any:
    """An input as the table shows it. A material or a construction goes by its name."""
    if isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, tuple | list):
        return ", ".join(str(_cell(part)) for part in value)
    if name := getattr(value, "name", None) or getattr(value, "__name__", None):
        return str(name)
    return " + ".join(f"{x.name} {x.thickness:g}" for x in value.layers) if hasattr(value, "layers") else str(value)


def check_table_path(path: PathLike, inputs: Iterable[PathLike]) -> Path:
    """Refuse a path to which the table could not be written."""
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(about("sweep.bad_table_name", path))
    return check_output(path, inputs)
