"""The jobs. A solve goes from the quick parts to the slow ones, and sends each as soon as it has it."""

import contextlib
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.analysis.result import Result
from coldbridge.analysis.solve import solve
from coldbridge.formats.cad.content import Drawing, Request
from coldbridge.formats.detail.document import Document
from coldbridge.formats.detail.reader import build
from coldbridge.formats.detail.schema import Scope, at
from coldbridge.formats.detail.sections.cad import request_of
from coldbridge.formats.detail.sections.top import DetailFile
from coldbridge.formats.detail.toml_places import explain_syntax
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.detail import Detail
from coldbridge.plugin.editor.editing.outline import basis_of, measure_of, unit_of
from coldbridge.plugin.editor.worker import choices, field, outcome, scene, sheet
from coldbridge.plugin.editor.worker.shapes import areas_of

Job = dict[str, Any]


class Cancelled(BaseException):
    """A newer text waits."""


class Bench:
    """Does jobs, and keeps what the next may need again.

    Attributes:
        scale: Metres in the unit of the last text.
    """

    def __init__(self, send: Callable[[str, Any], None], is_cancelled: Callable[[], bool]) -> None:
        self._send, self._is_cancelled = send, is_cancelled
        self.scale = 1.0
        self._sheet: tuple[str, sheet.Sheet] | None = None
        self._shown: object = ()
        self._faces: list[Any] = []
        self._solved: tuple[Document, Result] | None = None

    def do(self, job: Job) -> Any:
        """The answer to a job."""
        path, language = Path(job["path"]), job["language"]
        if job["job"] == "catalog":
            return choices.catalog(job["text"], path, language)
        if job["job"] == "open":
            return sheet.opened(path.with_name(job["file"]), language)
        document = _parse(path, job["text"])
        if job["job"] == "solve":
            return self._solve(document, language)
        if job["job"] == "guess":
            tables = document.validated()
            return sheet.guess(*_drawing_of(document, tables, document.scope(tables)), path.parent, language)
        if self._solved is None or self._solved[0] != document:
            raise InputError(Message("editor.not_solved"))
        if job["job"] == "temperature":
            with contextlib.suppress(InputError):
                return self._solved[1].temperature([each * self.scale for each in job["at"]])
            return None
        from coldbridge.reporting.report import report

        return report(self._solved[1], job["file"], language=language)

    def _go_on(self, *_: object) -> None:
        if self._is_cancelled():
            raise Cancelled

    def _solve(self, document: Document, language: str) -> None:
        self._solved, self.scale = None, UNITS[unit_of(document.data)]
        tables = document.validated()
        scope = document.scope(tables)
        self._send("fills", scene.fills_of(scope))
        self._send("form", choices.form_of(tables.junction.type, self.scale) if tables.junction else None)
        request = self._draw(document, tables, scope)
        faces = self._faces if request and request.window else []
        try:
            if self._sheet and request and not tables.regions and self._sheet[1].is_bare(request):
                raise InputError(Message("editor.nothing_filled"))
            detail = build(document)
        except InputError:
            regions = self._sheet[1].filled(request) if self._sheet and request else []
            empty = scene.empty_of(faces, regions, request, bool(tables.ground), self.scale)
            self._send("scene", {"whole": False, "regions": scene.regions_of(regions, self.scale), "empty": empty})
            raise
        empty = scene.empty_of(faces, detail.regions, request, bool(tables.ground), self.scale)
        self._show(document, tables, detail, empty, language)
        self._go_on()
        result = solve(detail, progress=self._go_on)
        self._solved = document, result
        self._send("outcome", {"result": outcome.outcome_of(result, tables, self.scale, language)})
        self._go_on()
        self._send("field", field.field_of(result, self.scale) if detail.dimension == 2 else None)

    def _draw(self, document: Document, tables: DetailFile, scope: Scope) -> Request | None:
        """Send the drawing and its faces, where the file has one."""
        basis, request, content = basis_of(document.data), None, None
        try:
            if tables.cad:
                path, request = _drawing_of(document, tables, scope)
                with document.placing(), at("cad"):
                    content = sheet.whole(path, request)
        finally:
            self._send("sources", [str(file) for file in scope.sources[1:]])
        if not isinstance(content, Drawing) or request is None:
            self._sheet, self._shown = None, ()
            self._send("sheet", None)
            if not tables.junction:
                self._send_faces([], basis)
            return None
        if not self._sheet or self._sheet[0] != basis or self._sheet[1].drawing is not content:
            self._sheet = basis, sheet.Sheet(content, request)
        measure = measure_of(document.data)
        if self._shown != (shown := (content, tables.cad and tables.cad.fills, measure)):
            self._send("sheet", {**self._sheet[1].shown(self.scale), "measure": measure})
            self._shown = shown
        self._go_on()
        self._send_faces(self._sheet[1].faces(request), basis)
        self._go_on()
        return request

    def _send_faces(self, faces: Any, basis: str) -> None:
        self._faces = list(faces)
        self._send("faces", areas_of(faces, self.scale))
        self._send("basis", {"of": basis})

    def _show(self, document: Document, tables: DetailFile, detail: Detail, empty: list[Any], language: str) -> None:
        flat = detail.dimension == 2
        if tables.junction and not tables.cad:
            self._send_faces(scene.parts_of(detail) if flat else [], basis_of(document.data))
        self._send("scene", {**scene.scene_of(detail, self.scale), "empty": empty})
        self._send("picture", None if flat else {"svg": scene.picture_of(detail, language)})


def _parse(path: Path, text: str) -> Document:
    try:
        return Document(path, text, tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(explain_syntax(path.name, text, error)) from error


def _drawing_of(document: Document, tables: DetailFile, scope: Scope) -> tuple[Path, Request]:
    if tables.cad is None:
        raise InputError(Message("editor.no_drawing"))
    with document.placing(), at("cad"):
        return scope.file(tables.cad.file), request_of(tables.cad, scope, [], [])
