"""Tables in CSV or xlsx, as spreadsheets save them."""

import csv
import datetime
import functools
import io
import math
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from coldbridge._base import limits
from coldbridge._base.characters import narrow
from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, about, read_bytes
from coldbridge._base.host import ignoring_warnings
from coldbridge._base.messages import FilePlace, Message
from coldbridge.formats.quantities import split
from coldbridge.formats.text import decode, parse_number

_DELIMITERS = "\t;,|"
_HEAD = 50
"""How many filled rows may stand above the header."""
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?")
_TOTAL = re.compile(
    r"(grand |sub-? ?)?totals?( \(.*\))?|sum|average|mean|razem|suma|ogółem|łącznie|średnia|summe|gesamt|mittelwert",
    re.I,
)

_Raw = tuple[int, list[str]]


@dataclass(frozen=True)
class Row:
    """A row that is not empty: its line in the file, and a trimmed text for each column, "" where there is none."""

    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Sheet:
    """A table. All cells are text, and `number` reads them by the conventions of this table.

    Attributes:
        header: The heading of each column. A column without one has "".
        notes: What reading inferred, for the user.
        delimiter: Between the cells, or "" for a workbook.
    """

    path: Path
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    delimiter: str = ""

    def place(self, row: Row) -> Message:
        """The file and line, to begin a message with."""
        return _on_line("table.line" if self.delimiter else "table.row", self.path, row.line)

    @functools.cached_property
    def _marks(self) -> set[str]:
        """The decimal marks of those numbers that can be read in only one way."""
        matches = (_DECIMAL.fullmatch(split(cell, lambda _: 0.0)[0]) for row in self.rows for cell in row.cells)
        return {match[1] for match in matches if match and not _EITHER.fullmatch(match[0])}

    def number(self, text: str) -> float:
        """The number in a cell. "1,500" and "1.500" are refused unless the table shows that the mark is decimal."""
        word = " ".join(narrow(text).split()).replace("−", "-")
        if _EITHER.fullmatch(word):
            mark = word[-4]
            # A workbook holds its numbers as such. Semicolons come from regions that write a decimal comma.
            usual = self._marks or {"," if self.delimiter == ";" else "."}
            if usual != {mark}:
                raise InputError(
                    Message(
                        "table.ambiguous_number",
                        text=text,
                        mark=mark,
                        whole=word.replace(mark, ""),
                        decimal=word.replace(mark, "."),
                    )
                )
            return float(word.replace(",", "."))
        if grouped := _GROUPED.fullmatch(word):
            return float(word.replace(grouped[1], "").replace(",", "."))
        if not math.isfinite(value := parse_number(word)):
            raise InputError(Message("table.number_too_large", text=text))
        return value


def is_total(cell: str) -> bool:
    """Whether a cell names a row that sums up the others."""
    return bool(_TOTAL.fullmatch(cell.strip(" :*.")))


def read_table(path: PathLike, *, is_header: Callable[[Sequence[str]], bool] | None = None) -> Sheet:
    """The table in a CSV file or in a workbook's first sheet that holds one. Titles above the header are skipped.

    Args:
        path: What it holds decides how it is read, not its extension.
        is_header: Tells the header by its cells. Without it, or if no row passes, the header is the first full row.
    """
    file = Path(path)
    data = read_bytes(file, "table_bytes")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(about("table.old_workbook", file))
    notes: list[str] = []
    if data.startswith(b"PK\x03\x04"):
        delimiter, sheets = "", _workbook(data, file)
        name = next((name for name, rows in sheets.items() if _known_header(rows, is_header) is not None), None)
        name = name or next(iter(sheets), "")
        raw = sheets.get(name, [])
        if len(sheets) > 1:
            notes.append(about("table.several_sheets", file, count=len(sheets), name=name))
    else:
        text, note = decode(data, str(file))
        notes += filter(None, [note])
        delimiter, raw = _delimited(text, file, is_header)
    if not raw:
        raise InputError(about("table.empty", file))
    start = _header(raw, is_header)
    header, body = raw[start][1], [row for row in raw[start + 1 :] if row[1] != raw[start][1]]
    if start:
        notes.append(_on_line("table.titles_skipped", file, raw[start][0]))
    used = sorted({i for _, cells in raw[start:] for i, cell in enumerate(cells) if cell})
    for line, cells in body:
        if delimiter and any(cells[_width(header) :]):
            code = "table.extra_cells_comma" if delimiter == "," else "table.extra_cells"
            raise InputError(_on_line(code, file, line, delimiter=delimiter))

    def pick(cells: list[str]) -> tuple[str, ...]:
        return tuple(cells[i] if i < len(cells) else "" for i in used)

    if delimiter == ",":
        _refuse_split_numbers(file, len(header), body)
    return Sheet(file, pick(header), tuple(Row(line, pick(cells)) for line, cells in body), tuple(notes), delimiter)


def _on_line(code: str, file: Path, line: int, **fields: object) -> Message:
    return Message(code, at=FilePlace(str(file), line=line), file=str(file), line=line, **fields)


def _refuse_split_numbers(file: Path, columns: int, body: list[_Raw]) -> None:
    """A bare decimal comma shifts the rest of its row, which shows even where only empty cells fall off the end."""
    for line, cells in body:
        if len(cells) > columns and any(len(other) <= columns for _, other in body[:_HEAD]):
            raise InputError(_on_line("table.split_number", file, line, cells=len(cells), columns=columns))


def _width(cells: Sequence[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _known_header(rows: list[_Raw], is_header: Callable[[Sequence[str]], bool] | None) -> int | None:
    return next((i for i, (_, cells) in enumerate(rows[:_HEAD]) if is_header and is_header(cells)), None)


def _header(rows: list[_Raw], is_header: Callable[[Sequence[str]], bool] | None) -> int:
    if (known := _known_header(rows, is_header)) is not None:
        return known
    counts = [_filled(cells) for _, cells in rows[:_HEAD]]
    # A row that begins with a number is data, so a short row above it is the header and no title.
    data = next((i for i, (_, cells) in enumerate(rows[:_HEAD]) if i and re.fullmatch(r"[-+\d.,]+", cells[0])), _HEAD)
    return next(i for i, count in enumerate(counts) if count >= 0.75 * max(counts[:data]))


def _clean(cell: str) -> str:
    """Without spaces at the ends, invisible characters, or the ``="…"`` with which exports keep a cell as text."""
    text = re.sub("[\u200b-\u200f\ufeff]", "", cell).strip()
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def _split(text: str, delimiter: str, file: Path, *, strict: bool = True) -> Iterator[_Raw]:
    # Spaces after a closing quote are harmless, and would make a strict reader refuse the file.
    text = re.sub(rf'(?<="[ \xa0])[ \xa0]*(?={re.escape(delimiter)}|$)', "", text, flags=re.M)
    text = re.sub(rf'"[ \xa0](?={re.escape(delimiter)}|$)', '"', text, flags=re.M)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            if any(cleaned := [_clean(cell) for cell in cells]):
                yield line, cleaned
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(_on_line("table.unreadable_line", file, line, reason=str(error))) from error


def _delimited(text: str, file: Path, is_header: Callable[[Sequence[str]], bool] | None) -> tuple[str, list[_Raw]]:
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*(?=\n)', text, re.I):
        return declared[1], list(_split(text[declared.end() :], declared[1], file))

    def fit(delimiter: str) -> tuple[bool, int, float]:
        rows = list(_split(text[:100_000], delimiter, file, strict=False))[: 2 * _HEAD]
        if not rows:
            return False, 0, 0.0
        start = _header(rows, is_header)
        cells = rows[start][1]
        # A row of numbers is no header: it is what decimal commas look like when split at commas.
        worded = sum(bool(re.search(r"[^\W\d]", cell)) for cell in cells)
        even = sum(len(row) == len(cells) for _, row in rows[start:]) / len(rows[start:])
        known = _known_header(rows, is_header) is not None
        return known, (worded > 1) + (len(cells) > 1 and even > 0.5), even * worded

    delimiter = max(_DELIMITERS, key=fit)
    return delimiter, list(_split(text, delimiter, file))


def _workbook(data: bytes, file: Path) -> dict[str, list[_Raw]]:
    """The filled rows of each visible sheet that has any."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.enforce(
                "table_bytes", sum(x.file_size for x in archive.infolist()), about("table.unpacked_size", file)
            )
        with ignoring_warnings():
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            sheets, cells, size = {}, 0, about("table.cell_size", file)
            for values, formulas in zip(*(book.worksheets for book in books), strict=True):
                values.reset_dimensions()
                formulas.reset_dimensions()
                rows = []
                for line, (row, written) in enumerate(zip(values.iter_rows(), formulas.values, strict=True), 1):
                    cells += len(row) + 1
                    limits.enforce("table_bytes", 10 * cells, size)
                    texts = [_cell_text(c.value, c.data_type, given) for c, given in zip(row, written, strict=True)]
                    if any(texts):
                        rows.append((line, texts))
                if rows and values.sheet_state == "visible":
                    sheets[values.title] = rows
    except InputError:
        raise
    except Exception as error:  # What openpyxl raises for a damaged file is whatever its zip and XML parsers raise.
        raise InputError(about("table.damaged_workbook", file)) from error
    return sheets


def _cell_text(value: object, kind: str, formula: object) -> str:
    """A cell as text. What is no value is spelt out, so that it is refused wherever a number is needed."""
    if value is None:
        return "" if formula is None or kind == "str" else "(a formula that was saved without its value)"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"(a date, {str(value).removesuffix(' 00:00:00')})"
    if isinstance(value, float):
        text = f"{value:.15g}"
        return f"{text}0" if _EITHER.fullmatch(text) else text
    return _clean(str(value))
