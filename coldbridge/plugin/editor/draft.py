"""The text that is being edited, its history, and the file that it belongs to."""

import itertools
import os
import shutil
from pathlib import Path

from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes, written_whole
from coldbridge._base.messages import Message
from coldbridge.formats.text import decode

_STEPS = 500


class WouldOverwrite(InputError):
    """A file is in the way, and the user has to be asked."""


def free_name(folder: Path, stem: str) -> Path:
    """A detail file in a folder that does not exist yet."""
    names = (folder / f"{stem}{f'-{count}' * (count > 1)}.toml" for count in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def beside(path: Path, name: str, suffix: str) -> Path:
    """The file of a plain name in the same folder."""
    name = name.strip()
    if not name or name.startswith(".") or len(name) > 120 or any(c in '/\\:*?"<>|' or c < " " for c in name):
        raise InputError(Message("editor.bad_name", name=name))
    return path.with_name(name if name.lower().endswith(suffix) else name + suffix)


class Draft:
    """A detail file in memory.

    Attributes:
        saved: The text as it was last read or written. None if it never was.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.text = path, ""
        self.saved: str | None = None
        self.earlier: list[str] = []
        self.later: list[str] = []
        self._bytes: bytes | None = None
        if path.exists():
            self.load()
            self.earlier.clear()

    @property
    def unsaved(self) -> bool:
        """Whether closing now would lose something."""
        return self.text != (self.saved or "")

    def change(self, text: str, *, continued: bool = False) -> None:
        """Take a new text as a step that can be undone, or as more of the last step."""
        if text != self.text:
            if not (continued and self.earlier):
                self.earlier = [*self.earlier[-_STEPS:], self.text]
            self.text, self.later = text, []

    def undo(self) -> None:
        """Go back a step, if there is one."""
        if self.earlier:
            self.later.append(self.text)
            self.text = self.earlier.pop()

    def redo(self) -> None:
        """Take back an undo."""
        if self.later:
            self.earlier.append(self.text)
            self.text = self.later.pop()

    def load(self) -> None:
        """Take the text on disk, as a step that can be undone."""
        data = read_bytes(self.path, "detail_bytes")
        self.change(decode(data, self.path.name)[0])
        self.saved, self._bytes = self.text, data

    def changed_on_disk(self) -> bool:
        """Whether the file holds something that was neither read nor written here."""
        return self.path.is_file() and read_bytes(self.path, "detail_bytes") != self._bytes

    def save(self, name: str | None = None, *, overwrite: bool = False) -> None:
        """Write the text whole, as UTF-8 with the line ends that the file had, or under another name beside it."""
        path = self.path if name is None else beside(self.path, name, ".toml")
        if not overwrite and path == self.path and self.changed_on_disk():
            raise WouldOverwrite(about("editor.changed_on_disk", path.name))
        if not overwrite and path != self.path and os.path.lexists(path):
            raise WouldOverwrite(about("editor.exists", path.name))
        data = (self.text.replace("\n", "\r\n") if b"\r\n" in (self._bytes or b"") else self.text).encode()
        # A link that was opened stays a link.
        with written_whole(path.resolve() if path == self.path and self._bytes is not None else path) as draft:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, draft)
        self.path, self.saved, self._bytes = path, self.text, data
