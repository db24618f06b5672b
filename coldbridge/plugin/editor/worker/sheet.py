"""A CAD file for the page: its lines by layer, the faces in the window, and what the import would guess."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import Content, Drawing, Mark, Request
from coldbridge.formats.cad.drawings.faces import Faces, claimed_faces
from coldbridge.formats.cad.drawings.linework.sifting import Sifted
from coldbridge.formats.cad.drawings.picking import claims_of
from coldbridge.formats.cad.drawings.sorting import in_view, joined_of, sifted_for
from coldbridge.formats.cad.importing import read_content
from coldbridge.formats.cad.inspection.airs import guess_airs
from coldbridge.formats.cad.inspection.inventory import pattern_for
from coldbridge.formats.cad.inspection.profiles import guess_profile
from coldbridge.formats.cad.inspection.starter import starter_text
from coldbridge.formats.cad.inspection.taking import inventory_of
from coldbridge.formats.cad.selection import IGNORE
from coldbridge.formats.cad.snapping import Moves
from coldbridge.formats.cad.units import UnitError, parse_unit
from coldbridge.geometry.detail.detail import Region
from coldbridge.plugin.editor.editing import starts
from coldbridge.plugin.editor.editing.text import Text
from coldbridge.plugin.editor.language import said
from coldbridge.plugin.editor.worker.shapes import areas_of, paths_of, placed

_FEW = 400
"""A drawing of no more marks has faces without a window."""


def whole(path: Path, request: Request) -> Content:
    """All that a file holds, with the layers that are ignored, and in a likely unit if it has none."""
    request = replace(request, pictured=True, fills={}, picks=(), window=None)
    try:
        return read_content(path, request)
    except UnitError as error:
        return read_content(path, replace(request, unit=parse_unit(error.likely)))


def opened(path: Path, language: str) -> str:
    """The first text for a CAD file. What cannot be pointed at, such as a 3D model, starts from the guesses."""
    content = whole(path, Request())
    if not isinstance(content, Drawing) or content.proposed or not content.outlines:
        return guess(path, Request(), path.parent, language)
    return starts.of_drawing(path.name, content.unit.name if content.unit.given else None)


def guess(path: Path, request: Request, folder: Path, language: str) -> str:
    """The starter file of ``coldbridge inspect``."""
    found = inventory_of(path, replace(request, fills={}, picks=(), named=(), voids=False), None, None, None)
    text = Text(starter_text(found, guess_profile(found) or guess_airs(found), folder))
    text.set(["notes", 0], said(Message("editor.guessed"), language))
    return str(text)


class Sheet:
    """A drawing under one request, but for its points."""

    def __init__(self, drawing: Drawing, request: Request) -> None:
        self.drawing, self._request, self._chooser = drawing, request, request.chooser()
        self._window = shapely.box(*request.window[0][:2], *request.window[1][:2]) if request.window else None
        self._used = [mark for mark in drawing.marks if not self._chooser.ignores(mark.tag)]
        self._found: tuple[Sifted, Faces] | None = None

    def shown(self, scale: float) -> dict[str, Any]:
        """Its layers and texts."""
        layers: dict[str, list[Mark]] = defaultdict(list)
        for mark in self.drawing.marks:
            layers[mark.tag.name].append(mark)
        for tag, _ in self.drawing.unreadable:
            layers.setdefault(tag.name, [])
        return {
            "layers": [self._layer(name, marks, scale) for name, marks in sorted(layers.items())],
            "texts": [
                [label.text[:200], placed(label.box.bounds, scale), label.height / scale]
                for label in self.drawing.labels
            ],
            "unit": self.drawing.unit.name,
            "metres": self.drawing.unit.metres,
            "scale": self._request.scale or self.drawing.proposed.get("scale"),
        }

    def _layer(self, name: str, marks: list[Mark], scale: float) -> dict[str, Any]:
        on = [mark.shape for mark in marks if not self._chooser.ignores(mark.tag)]
        rings = [ring for area in areas_of(on, scale) for ring in area]
        return {
            "name": name,
            "pattern": pattern_for(name),
            "on": bool(on) if marks else self._request.fills.get(pattern_for(name)) != IGNORE,
            "hidden": any(mark.tag.hidden for mark in marks),
            "paths": paths_of(on, scale) + [[*ring, ring[0]] for ring in rings],
        }

    def faces(self, request: Request) -> list[Any]:
        """The faces that points can pick."""
        if self._window is None and len(self._used) > _FEW and not request.picks:
            return []
        if self._found is None:
            sifted = sifted_for(self._used, self.drawing, self._window, request)
            self._found = sifted, claimed_faces(sifted, [], self._window, request.heal)
        (sifted, found), claims = self._found, claims_of(request.picks, self._window)
        return (claimed_faces(sifted, claims, self._window, request.heal) if found.disputes(claims) else found).faces

    def is_bare(self, request: Request) -> bool:
        """Whether nothing in it has a material yet. The import would take seconds to say so of a whole sheet."""
        chooser = request.chooser()
        choices = (chooser(tag) for tag in {mark.tag for mark in self._used})
        return not any(isinstance(f, Solid) for f in [*(c and c.fill for c in choices), *(f for f, _ in request.picks)])

    def filled(self, request: Request) -> list[Region]:
        """What the layers with a fill enclose, to show while the drawing as a whole is refused."""
        groups, chooser = defaultdict(list), request.chooser()
        for mark in in_view(self._used, self._window, request.heal) if request.fills else []:
            if (choice := chooser(mark.tag)) and choice.fill != IGNORE:
                groups[choice.fill].append(mark)
        try:
            regions = [
                Region(fill, area)
                for fill, marks in groups.items()
                for area in joined_of(marks, self.drawing, request.heal, Moves(), self._window).areas
            ]
        except InputError:
            return []
        return sorted(regions, key=lambda region: -shapely.area(region.shape))
