"""One file being edited: what the page asks for, and what it is then shown."""

import asyncio
import os
import time
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge._base.validation import one_of
from coldbridge.plugin.editor.board import Board
from coldbridge.plugin.editor.draft import Draft, WouldOverwrite, beside, free_name
from coldbridge.plugin.editor.editing import actions, starts
from coldbridge.plugin.editor.editing.outline import basis_of, number_in, outline_of, parsed
from coldbridge.plugin.editor.language import LANGUAGES, said, words_of
from coldbridge.plugin.editor.runner import Job, Runner

_PAUSE = 2.0
"""Typing with no longer pause, in seconds, is one step of undo."""


class Session:
    """A detail file, a CAD file for which one is to be made, or nothing yet.

    Attributes:
        revision: Counts the changes. What the worker found for another revision is not current.
        reports: The files that were written here, which alone may be shown, with their stamps.
    """

    def __init__(self, file: Path | None) -> None:
        file = file and file.absolute()
        self._drawing = file if file and file.suffix.lower() != ".toml" else None
        if file and not file.is_file() and (self._drawing or file.exists() or not file.parent.is_dir()):
            raise InputError(about("file.no_file" if file.exists() else "file.missing", file))
        if file is None or self._drawing:
            self.draft = Draft(free_name(file.parent, file.stem) if file else free_name(Path.cwd(), "detail"))
        else:
            self.draft = Draft(file)
        self.board, self.runner = Board(), Runner(self._found, self._crashed)
        self.revision, self.language = 0, "en"
        self.reports: dict[Path, object] = {}
        self._solved: object = None
        self._stamps: dict[str, object] = {}
        self._typed, self._conflict, self._chosen = 0.0, False, False
        self._lock = asyncio.Lock()

    async def run(self) -> None:
        """Solve and watch the files until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self.runner.run())
            self._show()
            async with self._lock:
                await self._open_drawing()
            while True:
                await asyncio.sleep(1)
                async with self._lock:
                    self._watch()

    async def act(self, action: dict[str, Any]) -> Any:
        """Do what the page asks, and return its answer if it has one."""
        kind = action["do"]
        if kind == "temperature":
            return await self._ask("temperature", at=action["at"])
        if kind == "number":
            return number_in(action["text"], action["unit"])
        if kind == "catalog":
            return await self._ask("catalog")
        if kind == "report":
            return await self._report(action["format"], bool(action.get("overwrite")))
        if kind == "language":
            if not (action.get("suggested") and self._chosen):
                self.language, self._chosen = one_of(action["code"], LANGUAGES, Message("language.argument")), True
            return self._show()
        async with self._lock:
            try:
                return await self._change(kind, action)
            finally:
                self._show()

    async def _change(self, kind: str, action: dict[str, Any]) -> list[str]:
        """Change the text or the file. The answer says what was done beyond what was asked."""
        draft, typed, self._typed = self.draft, self._typed, 0.0
        if kind == "text":
            if action["before"] != draft.text and not action.get("overwrite"):
                raise WouldOverwrite(Message("editor.text_outdated"))
            self._typed = time.monotonic()
            draft.change(action["text"].encode(errors="replace").decode(), continued=self._typed - typed < _PAUSE)
        elif kind == "undo":
            draft.undo()
        elif kind == "redo":
            draft.redo()
        elif kind == "load":
            draft.load()
            self._conflict = False
        elif kind == "save":
            draft.save(action.get("name"), overwrite=bool(action.get("overwrite")))
            self._conflict = False
        elif kind == "again":
            self._solved = None
        elif kind == "start":
            draft.change(starts.start(action.get("junction"), words_of(self.language), draft.text))
        elif kind == "guess":
            draft.change(actions.guessed(draft.text, await self._ask("guess")))
        else:
            if kind in actions.NEED_FACES:
                await self._faces()
            text, notices = actions.applied(draft.text, action, self.board, self.revision)
            draft.change(text)
            return [said(notice, self.language) for notice in notices]
        return []

    async def _faces(self) -> None:
        """Wait for the faces, unless those at hand are of the same lines."""
        basis = basis_of(parsed(self.draft.text))
        while (self.board["basis"] or {}).get("of") != basis and not self._is_over():
            await self.board.change()

    def _is_over(self) -> bool:
        return bool((self.board["outcome"] or {}).get("revision") == self.revision)

    async def _open_drawing(self) -> None:
        if self._drawing:
            try:
                self.draft.text = await self._ask("open", file=self._drawing.name)
            except InputError:  # The solve says what is wrong with the file.
                self.draft.text = starts.of_drawing(self._drawing.name, None)
            self._drawing = None
            self._show()

    async def _report(self, form: str, overwrite: bool) -> str:
        """Write the report beside the file. That must be saved, for the report holds its hash."""
        if self.draft.unsaved or self.draft.changed_on_disk():
            raise InputError(Message("editor.save_first"))
        suffix = {"html": ".html", "pdf": ".pdf"}[form]
        file = beside(self.draft.path, self.draft.path.stem + suffix, suffix)
        if os.path.lexists(file) and self.reports.get(file) != stamp_of(file) and not overwrite:
            raise WouldOverwrite(about("editor.exists", file.name))
        await self._ask("report", file=str(file))
        self.reports[file] = stamp_of(file)
        return file.name

    def _job(self, kind: str) -> Job:
        draft = self.draft
        return {"job": kind, "path": str(draft.path), "text": draft.text, "language": self.language}

    async def _ask(self, kind: str, **more: Any) -> Any:
        return await self.runner.ask({**self._job(kind), **more})

    def _show(self) -> None:
        """Put the text before the page, and solve it if it is new."""
        draft, job = self.draft, self._job("solve")
        if job != self._solved:
            self._solved, self.revision = job, self.revision + 1
            if draft.text.strip():
                self.runner.solve({**job, "revision": self.revision})
            else:
                for part in ("sheet", "faces", "scene", "field", "picture"):
                    self.board.put(part, None)
                self.board.put("outcome", {"revision": self.revision})
        self.board.put("words", words_of(self.language))
        document = {
            "revision": self.revision,
            "name": draft.path.name,
            "text": draft.text,
            "opening": self._drawing and self._drawing.name,
            "language": self.language,
            "unsaved": draft.unsaved,
            "named": draft.saved is not None,
            "conflict": self._conflict,
            "undo": bool(draft.earlier),
            "redo": bool(draft.later),
            **outline_of(draft.text),
        }
        self.board.put("document", document)

    def _found(self, job: Job, part: str, value: Any) -> None:
        if part == "sources":
            self._stamps = {name: stamp_of(Path(name)) for name in value}
        elif part in ("sheet", "faces", "basis", "fills", "form"):
            self.board.put(part, value)
        elif job["revision"] == self.revision:
            self.board.put(part, value and {**value, "revision": self.revision})

    def _crashed(self, job: Job) -> None:
        fault = {"text": said(Message("editor.crashed"), self.language), "code": "editor.crashed"}
        self._found(job, "outcome", {"fault": fault})

    def _watch(self) -> None:
        """Follow changes on disk: solve again for a file that is named, and load the detail file if nothing is lost."""
        if (stamps := {name: stamp_of(Path(name)) for name in self._stamps}) != self._stamps:
            self._stamps, self._solved = stamps, None
        try:
            if (changed := self.draft.changed_on_disk()) and not self.draft.unsaved:
                self.draft.load()
            self._conflict = changed and self.draft.unsaved
        except InputError:
            self._conflict = True
        self._show()

    def refusal(self, error: InputError) -> dict[str, Any]:
        """An error for the page."""
        return {"error": said(message_of(error), self.language), "ask": isinstance(error, WouldOverwrite)}


def stamp_of(file: Path) -> object:
    """What changes when a file does."""
    try:
        status = file.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
