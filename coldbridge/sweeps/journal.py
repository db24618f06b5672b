"""The finished rows of a sweep, kept beside its table so that it can resume. SQLite makes each row whole or absent."""

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from coldbridge._base.errors import InputError
from coldbridge._base.files import about


class Entry(NamedTuple):
    """A solved variant, with the stamp of its source and the fingerprint of its detail."""

    stamp: str | None
    detail: str
    cells: bytes


def journal_of(table: Path) -> Path:
    """Where the rows of a table are kept."""
    return table.with_name(f"{table.name}.resume")


class Journal:
    """Entries by key. Without a database it keeps nothing."""

    def __init__(self, database: sqlite3.Connection | None) -> None:
        self._database = database

    def get(self, key: str) -> Entry | None:
        """What is kept for a variant."""
        query = "SELECT stamp, detail, cells FROM solved WHERE key = ?"
        found = self._database and self._database.execute(query, (key,)).fetchone()
        return Entry(*found) if found else None

    def put(self, key: str, entry: Entry) -> None:
        """Keep a variant. It is on the disk when this returns."""
        if self._database:
            self._database.execute("INSERT OR REPLACE INTO solved VALUES (?, ?, ?, ?)", (key, *entry))


@contextlib.contextmanager
def opened(table: Path | None) -> Iterator[Journal]:
    """The journal of a table."""
    if table is None:
        yield Journal(None)
        return
    path = journal_of(table)
    try:
        with contextlib.closing(sqlite3.connect(path, isolation_level=None, timeout=30)) as database:
            database.execute("CREATE TABLE IF NOT EXISTS solved (key TEXT PRIMARY KEY, stamp, detail, cells)")
            yield Journal(database)
    except sqlite3.Error as error:
        raise InputError(about("sweep.bad_journal", path, reason=str(error))) from error
