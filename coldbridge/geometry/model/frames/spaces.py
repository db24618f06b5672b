"""The air of a frame that counts as a cavity: in chambers, behind slits, in grooves, and in pockets at a cut."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely

from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.simplices import components
from coldbridge.constructions.materials import Cavity
from coldbridge.geometry.detail.detail import Detail, Region, Surface
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.meshing.layout import Layout
from coldbridge.geometry.meshing.noding import REACH
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR, normals_of
from coldbridge.geometry.model.cavities.chords import Cells, Outline, cells_of
from coldbridge.geometry.model.frames.throats import THROAT

GROOVE = 0.01
"""The widest mouth of a slightly ventilated cavity, in m."""
_SPECK = 1e-8
"""In m². A smaller space is left as it is."""
FRAME_AIR = Cavity("frame air", "frame")
Origin = Literal["enclosed", "slit", "groove", "pocket"]
SLOT, _ROLL = 0.035, 0.06
"""A shutter box is slightly ventilated through a slot up to this wide. It is known by room for a roll this thick."""
_MOUTHS: tuple[tuple[Origin, float], ...] = (("slit", THROAT), ("groove", SLOT), ("groove", GROOVE))


@dataclass(frozen=True)
class Space(Region):
    """Air that has become a cavity, and why."""

    origin: Origin


def spaces_of(detail: Detail, layout: Layout, own: Bools, inward: Floats | None) -> list[Space]:
    """Those of the frame that is made of the faces ``own``. With ``inward``, the cuts along it count as walls.

    Air that a surface line speaks for, and what a region erases, stay as the user gave them.
    """
    around, air = _Around(layout, own, inward), _united([polygon for _, polygon in layout.air])
    erased = _united([r.shape for r in detail.regions if r.fill is None])
    erased = shapely.transform(erased, lambda points: points - layout.origin)
    found: list[tuple[Origin, Polygons]] = [("enclosed", part) for part in _chambers(around, erased)]
    if inward is not None:
        found += [("pocket", part) for part in _parts(air) if around.is_pocket(part)]
        found += [("pocket", part) for part in _empty_pockets(around, air, erased, inward)]
    for origin, width in _MOUTHS:
        if width == SLOT and not _may_hold_roll(around):
            continue
        taken = [polygon for _, polygon in found]
        around.close(taken)
        for part in _solid_parts(air.difference(_united(taken))) if taken else _parts(air):
            closed = _closed(part, width, around)
            found += [(origin, each) for each in closed if width != SLOT or not each.buffer(-_ROLL / 2).is_empty]
    cavity = cavity_of(layout, own)
    return [
        Space(
            replace(cavity, slightly_ventilated=origin == "groove"),
            shapely.transform(polygon, lambda points: points + layout.origin),
            origin,
        )
        for origin, polygon in found
    ]


def cavity_of(layout: Layout, own: Bools) -> Cavity:
    """What air becomes in a frame: the cavity that it has most of, with a direction of its own."""
    areas: dict[Cavity, float] = {}
    for fill, polygon, ours in zip(layout.fills, layout.polygons, own, strict=True):
        if ours and isinstance(fill, Cavity) and fill.cavity == "frame" and not fill.slightly_ventilated:
            areas[fill] = areas.get(fill, 0.0) + polygon.area
    return replace(max(areas, key=areas.__getitem__), flow=None) if areas else FRAME_AIR


def _parts(shape: Polygons) -> list[Polygons]:
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > _SPECK]


def _united(shapes: Sequence[Polygons]) -> Polygons:
    return shapely.union_all(shapes) if len(shapes) else shapely.Polygon()


def _solid_parts(shape: Polygons) -> list[Polygons]:
    """Without the hairs that rounding leaves where edges that are turned off the axes coincide."""
    thinned = shapely.buffer(shape, -REACH / 4, join_style="mitre", mitre_limit=50)
    return _parts(shapely.buffer(thinned, REACH / 4, join_style="mitre", mitre_limit=50))


class _Around:
    """What the edges of the air run along."""

    def __init__(self, layout: Layout, own: Bools, inward: Floats | None) -> None:
        self.layout, self.inward, self.ends = layout, inward, layout.points[layout.edges]
        lines = shapely.linestrings(self.ends)
        lined = np.array([isinstance(beyond, Surface) for beyond in layout.facing])
        self.lined, self._own = shapely.STRtree(lines[lined]), list(lines[own[layout.owner]])
        self.walls = shapely.STRtree(self._own)
        self.solid = shapely.union_all(layout.polygons)
        self.shell = _united(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(self.solid))))

    def close(self, polygons: Sequence[Polygons]) -> None:
        """Count these spaces as walls."""
        self.walls = shapely.STRtree([*self._own, *shapely.boundary(polygons)])

    @staticmethod
    def on(tree: shapely.STRtree, points: Floats) -> Bools:
        return np.isin(np.arange(len(points)), tree.query(shapely.points(points), "dwithin", 3 * REACH)[0])

    def opens(self, edges: Floats) -> bool:
        """Whether any of these edges of the air leaves it part of its environment."""
        middles, steps = edges.mean(axis=1), edges[:, 1] - edges[:, 0]
        lengths = np.linalg.norm(steps, axis=1)
        closed = self.on(self.walls, middles)
        if self.inward is not None:
            # Air that is drawn out beyond the frame ends at no cut.
            sideways = self.inward[::-1] * [1, -1]
            extent, place = self.layout.points @ sideways, middles @ sideways
            within = (place > extent.min() - THROAT) & (place < extent.max() + THROAT)
            closed |= within & (np.abs(steps @ self.inward) > np.cos(ANGLE) * lengths)
        return bool(((~closed | self.on(self.lined, middles)) & (lengths > NEAR)).any())

    def is_pocket(self, air: Polygons) -> bool:
        """Whether painted air reaches nothing but the frame and a cut."""
        outline = Outline(air)
        edges = np.stack([outline.points, outline.points + outline.steps], axis=1)
        return not self.opens(edges) and not self.on(self.walls, edges.mean(axis=1)).all()


def _chambers(around: _Around, erased: Polygons) -> list[Polygons]:
    """The voids that have the frame on most of their sides, and those that its round corners leave against a wall.

    One with an environment of its own is none.
    """
    airs = around.layout.air
    outer = {environment for environment, air in airs if _parts(air.difference(around.shell))}
    inner = [air for environment, air in airs if environment not in outer]
    spoken_for, found = _united([erased, *inner]), []
    for void in _parts(around.shell.difference(around.solid)):
        outline = Outline(void)
        middles, lengths = outline.points + outline.steps / 2, np.linalg.norm(outline.steps, axis=1)
        share = lengths[around.on(around.walls, middles)].sum() / lengths.sum()
        framed = share > 0.5 or (share > 0 and void.buffer(-THROAT / 2).is_empty)
        if framed and not around.on(around.lined, middles).any() and not _parts(void.intersection(spoken_for)):
            found.append(void)
    return found


def _may_hold_roll(around: _Around) -> bool:
    """A quick test, which spares most frames the search for a slot."""
    grown = around.shell.simplify(0.001).buffer(SLOT / 2 + 0.002)
    return any(part.interiors for part in _parts(grown))


def _closed(air: Polygons, width: float, around: _Around) -> list[Polygons]:
    """The parts of some air that lie behind mouths of at most this width, and are deeper than those are wide."""
    if around.shell.contains(air.point_on_surface()):
        return []
    outline = Outline(air)
    chords = outline.narrows(width)
    chords = chords[around.on(around.walls, chords[:, 0]) | around.on(around.walls, chords[:, 1])]
    if not len(chords):
        return []
    cells = cells_of(air, chords)
    shut = np.array([not around.opens(walls) for walls in cells.walls])
    if shut.all():
        shut[np.argmax(shapely.area(cells.polygons))] = False
    while shut.any():
        links = np.array([link[:2] for link in cells.links if shut[link[0]] and shut[link[1]]], dtype=np.int64)
        label = components(len(shut), *links.reshape(-1, 2).T)
        groups = [np.flatnonzero(label == each) for each in np.unique(label[shut])]
        shallow = [cell for group in groups for cell in _shallow(cells, group, shut)]
        if not shallow:
            return [part for group in groups for part in _parts(_united([cells.polygons[cell] for cell in group]))]
        shut[shallow] = False
    return []


def _shallow(cells: Cells, group: np.ndarray, shut: Bools) -> list[int]:
    """The cells at the mouths of a group that is no deeper than its widest mouth is wide. Else none."""
    members = set(group.tolist())
    mouths = [(a if a in members else b, ends) for a, b, ends in cells.links if {a, b} & members and shut[a] != shut[b]]
    if not mouths:
        return list(members)
    cell, widest = max(mouths, key=lambda mouth: math.dist(*mouth[1]))
    corners = shapely.points(shapely.get_coordinates([cells.polygons[each] for each in members]))
    depth = shapely.distance(corners, shapely.LineString(widest)).max()
    return [] if depth > math.dist(*widest) + NEAR else [cell]


def _empty_pockets(around: _Around, air: Polygons, erased: Polygons, inward: Floats) -> list[Polygons]:
    """Empty space that has the frame before it and behind it, on the way from the outside to the room."""
    ends = around.ends[[beyond is None for beyond in around.layout.facing]]
    normals = normals_of(ends)
    facing = normals @ inward / np.linalg.norm(normals, axis=1)
    reach = float(np.ptp(around.layout.points @ inward)) * inward
    shadows = [
        _united(shapely.polygons(np.concatenate([own, own[:, ::-1] + sign * reach], axis=1)))
        for sign in (1, -1)
        if len(own := ends[sign * facing > ANGLE])
    ]
    known = shapely.union_all([around.shell, air, erased])
    found = [shadows[0].intersection(shadows[1]).difference(known)] if len(shadows) == 2 else []
    # What an erasing region shuts in, as a wall does that the frame lies against.
    closed = shapely.union_all([around.shell, erased, *found]).buffer(REACH, join_style="mitre")
    holes = [shapely.Polygon(ring) for part in _parts(closed) for ring in part.interiors]
    found += [hole.buffer(2 * REACH, join_style="mitre").difference(known) for hole in holes]
    aired = shapely.STRtree(shapely.linestrings(around.ends[[each is not None for each in around.layout.facing]]))
    return [
        part
        for part in _solid_parts(_united(found))
        if not around.on(aired, (outline := Outline(part)).points + outline.steps / 2).any()
    ]
