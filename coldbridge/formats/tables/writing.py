"""Tables as CSV or xlsx, in which no text becomes a formula."""

import csv
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

Lines = Iterable[Iterable[Any]]


def _printable(text: str) -> str:
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)


def write_csv(path: Path, lines: Lines, *, encoding: str = "utf-8") -> None:
    """With commas and decimal points."""

    def cell(value: Any) -> Any:
        if isinstance(value, bool):
            return str(value).lower()
        # A spreadsheet that splits at semicolons or tabs begins new cells there.
        return re.sub(r'(^|[;\t\n])(?=[\s"]*[=+\-@])', r"\1'", _printable(value)) if isinstance(value, str) else value

    with path.open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream).writerows(map(cell, line) for line in lines)


def write_xlsx(path: Path, sheets: Mapping[str, Lines], *, fit: bool = False) -> None:
    """Sheets by their names, each with a header. ``fit`` holds a sheet in memory, to size its columns to its texts."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        text = WriteOnlyCell(sheet, _printable(value))
        text.data_type, text.number_format = "s", "@"
        return text

    book = Workbook(write_only=True)
    for title, lines in sheets.items():
        sheet, rows = book.create_sheet(title), [list(line) for line in lines] if fit else lines
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows, strict=True) if fit else (), 1):
            widths = (len(value) if isinstance(value, str) else 0 if value is None else 8 for value in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(max(widths), 50) + 2
        for row in rows:
            sheet.append([cell(sheet, value) for value in row])
    book.save(path)
