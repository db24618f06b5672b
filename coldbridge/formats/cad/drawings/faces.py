"""The faces into which the outlines of a drawing divide it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from coldbridge._base.points import Point
from coldbridge.formats.cad.content import Mark
from coldbridge.formats.cad.drawings.gaps import between
from coldbridge.formats.cad.drawings.linework.sifting import GUIDES, Sifted
from coldbridge.formats.cad.drawings.loops import faces_of, strip_of
from coldbridge.formats.cad.healing import is_thin
from coldbridge.formats.cad.planar import Lines, enclosed_by, grown, lines_of, paths_of
from coldbridge.formats.cad.snapping import FREE, PINNED, Moves, snap
from coldbridge.geometry.detail.shapes import SNAP, Polygons

Claim = tuple[Any, Sequence[Point]]
"""What a face is to hold, with a point in it or the points of a line across it."""
SLIP = 0.06
"""A gap up to this width is a slip of the hand, rather than the place of a line that was taken for no outline."""


@dataclass
class Faces:
    """Faces, the lines that bound none, and the marks that part faces only because points ask for that."""

    faces: list[Polygons]
    rest: list[Lines]
    restored: list[Mark] = field(default_factory=list)
    moves: Moves = field(default_factory=Moves)

    def __post_init__(self) -> None:
        self._tree = shapely.STRtree(self.faces)

    def at(self, points: Sequence[Point]) -> list[int]:
        """The faces that a point touches, or that a line crosses."""
        if len(points) == 1:
            return list(self._tree.query(shapely.Point(points[0]), "dwithin", SNAP).tolist())
        probe = shapely.LineString(points)
        return [
            index
            for index in self._tree.query(probe, "intersects").tolist()
            if probe.difference(self.faces[index].boundary).intersects(self.faces[index])
            and probe.intersection(self.faces[index]).length > SNAP
        ]

    def within(self, index: int, points: Sequence[Point]) -> Any:
        """A place of a point or a line in a face."""
        if len(points) == 1:
            return np.array(points[0])
        return shapely.get_coordinates(shapely.LineString(points).intersection(self.faces[index]).point_on_surface())[0]

    def disputes(self, claims: Sequence[Claim]) -> list[tuple[int, Claim, Claim]]:
        """Each face with two claims that differ. One that lies in no face disputes the face -1 with itself."""
        first: dict[int, Claim] = {}
        found = []
        for claim in claims:
            hit = self.at(claim[1])
            if not hit:
                found.append((-1, claim, claim))
            elif len(hit) == 1 or len(claim[1]) > 1:
                found += [(k, first[k], claim) for k in hit if first.setdefault(k, claim)[0] != claim[0]]
        return found


def all_faces(marks: Sequence[Mark], window: Polygons | None, reach: float) -> Faces:
    """The faces into which all marks together divide the window."""
    paths = paths_of([strip_of(m) if m.width > SNAP and not m.shape.is_closed else m.shape for m in marks])
    firmness = [PINNED if (p[0] == p[-1]).all() and is_thin(enclosed_by(p), reach) else FREE for p in paths]
    if window is not None:
        margin = grown(window, 100 * reach)
        cut = [paths_of(line if margin.covers(line) else line.intersection(margin)) for line in lines_of(paths)]
        firmness = [rank for rank, parts in zip(firmness, cut, strict=True) for _ in parts] + [PINNED]
        paths = [part for parts in cut for part in parts] + paths_of(window)
    moves = Moves()
    faces, rest = faces_of(lines_of(snap(paths, firmness, reach, moves, square=True)))
    if window is not None:
        faces = [face for face in faces if window.contains(face.point_on_surface())]
        rest = [line for line in rest if window.contains(line.centroid)]
    return Faces(faces, rest, moves=moves)


def claimed_faces(
    sifted: Sifted, claims: Sequence[Claim], window: Polygons | None, reach: float, *, patterns: bool = True
) -> Faces:
    """The faces of the outlines. Where claims differ within one, the lines between them are outlines after all.

    Without ``patterns``, only axes, hidden edges and break lines can be.
    """
    found = all_faces(sifted.outlines, window, reach)
    others = [role for role in sifted.others if role not in (*GUIDES, "jog")]
    for roles in (GUIDES, others)[: 1 + patterns]:
        disputes = found.disputes(claims)
        open_ = [
            index
            for index, (_, first), (_, second) in disputes
            if index < 0
            or not between(
                found.faces[index], found.rest, found.within(index, first), found.within(index, second), SLIP
            )
        ]
        lines = [m for m in sifted.of(roles) if any(k < 0 or found.faces[k].intersects(m.shape) for k in set(open_))]
        if not lines:
            continue
        before, trial = found.restored, all_faces(sifted.outlines + found.restored + lines, window, reach)
        if (left := len(trial.disputes(claims))) >= len(disputes):
            continue
        for line in list(lines) if 1 < len(lines) <= 20 else []:
            fewer = [other for other in lines if other is not line]
            if len((lesser := all_faces(sifted.outlines + before + fewer, window, reach)).disputes(claims)) <= left:
                lines, trial = fewer, lesser
        found = trial
        found.restored = before + lines
    return found
