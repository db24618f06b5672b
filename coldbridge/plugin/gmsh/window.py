"""A detail file in the Gmsh window, with its numbers to change and a button that solves."""

import json
import textwrap
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from coldbridge._base.characters import plain
from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Message
from coldbridge.analysis.records import Refinement
from coldbridge.analysis.result import Result, export_of
from coldbridge.analysis.solve import solve
from coldbridge.formats.detail.document import Document, load
from coldbridge.formats.detail.reader import build
from coldbridge.formats.text import UNITS
from coldbridge.geometry.meshing.session import LOCK, load_gmsh, own_session
from coldbridge.plugin.gmsh.parameters import literal, parameters_of
from coldbridge.plugin.gmsh.views import remove_views, show
from coldbridge.reporting.views.caption import figures, verdict
from coldbridge.reporting.views.saved import SavedResult, from_export
from coldbridge.reporting.views.viewpoint import viewpoint
from coldbridge.sweeps.keys import replaced

_VIEWS = "coldbridge"
_ACTION, _BUTTON, _RESULTS = "ONELAB/Action", "ONELAB/Button", "0Results"
_OPTIONS = {
    "General.Terminal": 0,
    "General.MenuWidth": 480,
    "General.GraphicsWidth": 1280,
    "General.GraphicsHeight": 800,
    "General.GraphicsFontSize": 13,
    "General.GraphicsFontSizeTitle": 14,
    "General.BackgroundGradient": 0,
    "General.ClipFactor": 40,
    "Geometry.Points": 0,
    "Solver.AutoSaveDatabase": 0,
    "Solver.AutoLoadDatabase": 0,
}


class _Stopped(Exception):
    """The user has pressed Stop, or closed the window, during a solve."""


def open_window(path: PathLike, *, tolerance: float | None = None, allow_scripts: bool = False) -> Result | None:
    """Open a detail file in Gmsh, until the window is closed. The file is never changed.

    Args:
        path: A detail file.
        tolerance: As for ``coldbridge.solve``.
        allow_scripts: As for ``coldbridge.read``.

    Returns:
        The result of the last solve, or None if that failed or was stopped.
    """
    document = load(path)
    build(document, allow_scripts=allow_scripts)
    gmsh = load_gmsh()
    with LOCK:
        if gmsh.isInitialized():
            raise InputError(Message("gmsh.session_open"))
        with own_session(gmsh):
            return Window(gmsh, document, tolerance, allow_scripts).run()


class Window:
    """The parameters, the results and the views of one file."""

    def __init__(self, gmsh: Any, document: Document, tolerance: float | None, allow_scripts: bool) -> None:
        self.gmsh, self.document, self.tolerance, self.allow_scripts = gmsh, document, tolerance, allow_scripts
        self.parameters, self.left_out = parameters_of(document)
        self.unit = document.validated().unit
        # Gmsh takes a model's name for a file name, which its own menus read and write. It must not be an input's.
        self.model = plain(document.path.stem).replace(".", " ") + " (coldbridge)"
        self.result: Result | None = None
        self.rows: list[tuple[str, str]] = []
        self.solved_for: dict[Any, Any] | None = None
        self.framed = False
        self.messages: int | None = None

    def run(self) -> Result | None:
        """Open the window, solve, and answer the user until it is closed."""
        gmsh = self.gmsh
        for name, value in _OPTIONS.items():
            gmsh.option.setNumber(name, value)
        gmsh.option.setString("General.GraphicsFontEngine", "StringTexture")
        gmsh.model.add(self.model)
        self._define()
        self._open()
        self._solve()
        while gmsh.fltk.isAvailable():
            action = self._action()
            if action == "solve":
                self._solve()
            elif action == "reset":
                self._define()
                self._compare()
            elif action == "check":
                self._compare()
            else:
                gmsh.fltk.wait(0.2)
        return self.result

    def _open(self) -> None:
        try:
            self.gmsh.fltk.initialize()
        except Exception as error:  # gmsh raises nothing more specific
            raise ColdbridgeError(Message("gmsh.no_window", reason=str(error))) from error

    def _action(self) -> str:
        """What the user has asked for since the last call."""
        action = "".join(self.gmsh.onelab.getString(_ACTION))
        if action:
            self.gmsh.onelab.setString(_ACTION, [""])
        return action

    def _define(self) -> None:
        """Set the parameters to the file's values."""
        self.gmsh.onelab.set(json.dumps([parameter.definition() for parameter in self.parameters]))
        self._texts(
            "1Detail",
            [("Unit of length", self.unit)] + [("Numbers not listed", str(self.left_out))] * bool(self.left_out),
        )
        self._button("Solve", "solve")

    def _button(self, label: str, action: str) -> None:
        self.gmsh.onelab.set(
            json.dumps({"type": "string", "name": _BUTTON, "values": [label, action], "visible": False})
        )

    def _texts(self, folder: str, rows: Iterable[tuple[str, str]], highlight: str = "") -> None:
        for index, (label, text) in enumerate(rows):
            entry: dict[str, Any] = {
                "type": "string",
                "name": f"{folder}/0000{index:02}row",
                "label": literal(label),
                "values": [text],
            }
            entry |= {"readOnly": True, "attributes": {"Highlight": highlight} if highlight else {}}
            self.gmsh.onelab.set(json.dumps(entry))

    def _report(self, status: str, rows: list[tuple[str, str]], highlight: str = "") -> None:
        """Show a status and results, in place of all before."""
        gmsh = self.gmsh
        for name in gmsh.onelab.getNames(f"^{_RESULTS}/"):
            gmsh.onelab.clear(name)
        self._texts(_RESULTS, [("Status", status), *rows], highlight)
        if gmsh.fltk.isAvailable():
            gmsh.fltk.update()

    def _changes(self) -> dict[Any, Any]:
        """The values that differ from the file's, by their places in it."""
        numbers = ((parameter, self.gmsh.onelab.getNumber(parameter.name)) for parameter in self.parameters)
        return {p.steps: p.read(float(number[0])) for p, number in numbers if len(number) and number[0] != p.value}

    def _compare(self) -> None:
        """Show the results only beside the numbers that they belong to."""
        if self.result is None or self._changes() != self.solved_for:
            self._report("Changed: press Solve", [(label, "") for label, _ in self.rows], "Gold")
        else:
            self._report(verdict(self.result.to_dict()), self.rows, "" if self.result.passed else "Pink")

    def _progress(self, step: Refinement) -> None:
        gmsh = self.gmsh
        gmsh.fltk.setStatusMessage(f"Refining: {step.unknowns:,} unknowns, bounds {100 * step.gap:.2g} % apart")
        gmsh.fltk.wait(0)
        if not gmsh.fltk.isAvailable() or self._action() == "stop":
            raise _Stopped

    def _solve(self) -> None:
        gmsh, blank = self.gmsh, [(label, "") for label, _ in self.rows]
        self.result, self.solved_for = None, self._changes()
        self._button("Stop", "stop")
        self._report("Solving", blank)
        gmsh.fltk.wait(0)
        try:
            changed = replace(self.document, data=replaced(self.document.data, self.solved_for))
            detail = build(changed, allow_scripts=self.allow_scripts)
            self.result = solve(detail, tolerance=self.tolerance, progress=self._progress)
        except (ColdbridgeError, _Stopped) as error:
            if not gmsh.fltk.isAvailable():
                return
            remove_views(gmsh, _VIEWS)
            self._button("Solve", "solve")
            self._report("Not solved: see the message" if error.args else "Stopped", blank, "Pink")
            self._say(error.args)
            return
        export = export_of(self.result)
        saved = from_export(export)
        show(gmsh, saved, export.cell_data["heat_flux"], UNITS[self.unit], _VIEWS)
        self._frame(saved)
        self.rows = figures(saved.result)
        self.rows += [(f"θsi,min in {room}, °C", f"{saved.room(room)['min_temperature']:.2f}") for room in saved.heated]
        self._button("Solve", "solve")
        self._compare()
        self._say(f"FAILED {name}: {check.message}" for name, check in self.result.checks.items() if not check.passed)

    def _say(self, messages: Iterable[str]) -> None:
        """Write what is wrong above the picture, in place of what stood there, and in full to Gmsh's own messages."""
        gmsh, texts = self.gmsh, [plain(message) for message in messages]
        if self.messages in gmsh.view.getTags():
            gmsh.view.remove(self.messages)
        self.messages = gmsh.view.add("messages") if texts else None
        for text in texts:
            gmsh.logger.write(text, "warning")
        lines = textwrap.wrap("  ".join(texts), 110, max_lines=5, placeholder=" ... (see Tools > Message Console)")
        for index, line in enumerate(lines):
            gmsh.view.addListDataString(
                self.messages, [12, 20 + 17 * index], [line], ["Font", "Helvetica", "FontSize", "12"]
            )
        gmsh.fltk.setStatusMessage("")
        gmsh.fltk.update()
        gmsh.graphics.draw()

    def _frame(self, saved: SavedResult) -> None:
        """Fit the junction into the window. Gmsh fits the current model, so that gets the frame's two corners.

        The direction and the zoom are set once, and are then the user's.
        """
        gmsh, body = self.gmsh, saved.body
        (gmsh.model.setCurrent if self.model in gmsh.model.list() else gmsh.model.add)(self.model)
        gmsh.model.geo.remove(gmsh.model.getEntities(0))
        for corner in body.frame / UNITS[self.unit]:
            gmsh.model.geo.addPoint(*corner)
        gmsh.model.geo.synchronize()
        if self.framed:
            return
        zoom = 0.8
        if body.dimension == 3:
            room, point = saved.coldest()[0]
            x, y, z = viewpoint(body, saved.surface(room), point).direction
            gmsh.option.setNumber("General.Trackball", 0)
            gmsh.option.setNumber("General.RotationX", float(np.degrees(np.arcsin(z))) - 90)
            gmsh.option.setNumber("General.RotationZ", -90 - float(np.degrees(np.arctan2(y, x))))
            gmsh.graphics.draw()
            gmsh.option.setNumber("General.Trackball", 1)
            zoom = 0.52
        for axis in "XYZ":
            gmsh.option.setNumber(f"General.Scale{axis}", zoom)
        self.framed = True
