"""A window profile recognised in a drawing: which way heat crosses it, and where its panel and its wall stand."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, product
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge.catalog.glazed import airs_round
from coldbridge.formats.cad.inspection.airs import Airs, is_solid
from coldbridge.formats.cad.inspection.inventory import Inventory
from coldbridge.formats.cad.inspection.words import CONDUCTIVITY, FITTINGS, GASKETS, INSULATING, NAMELESS
from coldbridge.formats.cad.planar import grown, holes_of, parts_of, thickness_of, united
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.model.frames.bearing import axes_of, sides_of
from coldbridge.geometry.model.frames.infill import CLEAR, DEEPEST, VISIBLE, Strip
from coldbridge.geometry.model.frames.sides import by_cladding, by_rebate

_METALS, _SEALS = ("aluminium", "steel", "stainless_steel"), (*GASKETS, "polyamide")
_BODIES = (*_METALS, "pvc", "timber", "hardwood")
# All in metres.
_SIZES, _THICKNESSES, _USUAL, _PRESSED = (0.03, 0.25), (0.014, 0.066), 0.024, 5e-4
Piece = tuple[str | None, Polygons]


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile(Airs):
    """The guesses for a profile. Its spaces have the "panel" too.

    Attributes:
        edge: (2, 2) that of the panel, from its outer corner, with ``reason`` for its place.
        second_edge: That of the other panel of a mullion.
        wall: Where the wall stands behind a flange: (2, 2) a box, or the (4, 2) corners of one that slopes.
    """

    edge: Floats
    second_edge: Floats | None
    reason: str
    wall: Floats | None

    def tables(self, numbers: Callable[[Any], str], unit: Callable[[float], str]) -> list[str]:
        """The end of its starter file."""
        lines = []
        if self.wall is not None:
            lines += ["", "[[regions]]  # GUESS: the wall behind the flange, where no heat passes", 'fill = "nothing"']
            lines.append(f"{'box' if len(self.wall) == 2 else 'polygon'} = [{', '.join(map(numbers, self.wall))}]")
        x, y = self.edge[1] - self.edge[0]
        way = f"at {np.degrees(np.arctan2(y, x)) % 180:.0f}° to x" if x and y else f"along {'x' if x else 'y'}"
        others = [] if self.second_edge is None else [", ".join(map(numbers, self.second_edge))]
        gap = unit(round(float(np.hypot(x, y)), 4) - 0.008)
        return [
            *lines,
            "",
            f"[panel]  # GUESS: heat crosses the profile {way}. The panel stands {self.reason}",
            f"edge = [{', '.join(map(numbers, self.edge))}]  # GUESS: its outer corner, then that on the room's side",
            *(
                f"second_edge = [{other}]  # GUESS: it holds a panel on both sides, as a mullion does"
                for other in others
            ),
            "",
            '# For ψ_g, add materials such as pane = 1.0 and gas = { cavity = "glazing", gas = { argon = 0.9 },',
            "# emissivities = [0.837, 0.03] }, and:",
            "# [glazing]",
            f'# layers = [["pane", {unit(0.004)}], ["gas", {gap}], ["pane", {unit(0.004)}]]',
            f"# spacer = {{ conductivity = 0.14, height = {unit(0.007)} }}",
        ]


@dataclass(frozen=True)
class _Place:
    """For a panel that runs towards +u, in the coordinates (u, v) of a view."""

    score: float
    u: float
    outer: float
    inner: float
    reason: str
    gaskets: int = 0

    def strip(self, view: Floats) -> Strip:
        return Strip(np.round(np.array([[self.u, self.outer], [self.u, self.inner]]) @ view, 5), view[0])

    def facing_as(self, other: "_Place") -> "_Place":
        alike = (self.outer < self.inner) == (other.outer < other.inner)
        return self if alike else replace(self, outer=self.inner, inner=self.outer)


def guess_profile(found: Inventory) -> Profile | None:
    """The guesses, if the drawing is a window profile that has no air of its own."""
    if found.dimension != 2 or {"inside", "outside"} & {item.kind for item in found.fills}:
        return None
    items = [item for item in found.fills + found.faces if is_solid(item) and item.kind != "cavity"]
    if any(item.kind not in (None, NAMELESS, "glass", *_BODIES, *_SEALS, *FITTINGS, *INSULATING) for item in items):
        return None
    box = found.request.window or (found.details[found.chosen] if len(found.details) > 1 else found.bounds)
    if not items or np.ptp(box, axis=0).min() > 2 * _SIZES[1]:
        return None
    window = shapely.box(*np.ravel(box))
    pieces = [(item.kind, part) for item in items for part in parts_of(united(item.shapes).intersection(window), 2)]
    if not pieces:
        return None
    axes = axes_of(shapely.MultiPolygon([shape for _, shape in pieces]), np.array([1.0, 0.0]), np.pi / 4)
    if not axes[0, 1]:
        return _upright_profile(pieces, found.request.heal)
    # Faces that coincided must do so again after they are turned.
    upright = [
        (kind, part) for kind, s in pieces for part in parts_of(shapely.set_precision(_viewed(s, axes), 1e-7), 2)
    ]
    profile = _upright_profile(upright, found.request.heal)
    return _turned(profile, axes) if profile else None


def _turned(profile: Profile, axes: Floats) -> Profile:
    """From the profile's own axes to those of the drawing."""
    spaces = [(name, _viewed(shape, axes.T)) for name, shape in profile.spaces]
    second, wall = profile.second_edge, profile.wall
    return replace(
        profile,
        window=np.reshape(shapely.total_bounds([shape for _, shape in spaces]), (2, 2)),
        spaces=spaces,
        edge=profile.edge @ axes,
        second_edge=None if second is None else second @ axes,
        wall=None if wall is None else shapely.get_coordinates(shapely.box(*wall.ravel()))[:-1] @ axes,
    )


def _upright_profile(pieces: Sequence[Piece], heal: float) -> Profile | None:
    """The guesses for pieces that heat crosses along x or y."""
    infills = _infills(pieces)
    pieces = [piece for piece in pieces if not any(grown(each, _PRESSED).contains(piece[1]) for each in infills)]
    solid = grown(united([grown(shape, heal) for _, shape in pieces]), -heal)
    if solid.is_empty or not _is_profile(pieces, solid, bool(infills)):
        return None
    across = _thermal_break(pieces)
    places = []
    for axis, sign in product((0, 1) if across is None or infills else (across[0],), (1, -1)):
        view = np.array([sign * np.eye(2)[1 - axis], np.eye(2)[axis]])
        seen = [(kind, _viewed(shape, view)) for kind, shape in pieces]
        own = _at_infills([_viewed(each, view) for each in infills], seen) if infills else _in_rebate(seen, across)
        places += [(place, view) for place in own]
    if not places:
        return None
    place, view = max(places, key=lambda each: each[0].score)
    strips = [place.strip(view)]
    behind = [each for each in places if each[1][0] @ view[0] < 0]
    if behind:
        other, other_view = max(behind, key=lambda each: each[0].score)
        if len(infills) > 1 or _is_mullion(place, other, _viewed(solid, view)):
            strips.append(other.facing_as(place).strip(other_view))
    parts = [(CONDUCTIVITY.get(kind or "", 1.0), shape) for kind, shape in pieces]
    if (by_cladding(strips[0], parts) or by_rebate(strips, parts) or _by_bead(strips[0], pieces)) < 0:
        strips = [Strip(strip.ends[::-1], strip.inward) for strip in strips]
    wall = None if strips[1:] else _wall(_viewed(solid, view))
    wall = None if wall is None else np.sort(wall @ view, axis=0)
    panels = [strip.between(0, strip.local(solid)[:, 0].max(initial=0) + VISIBLE / 4) for strip in strips]
    depths = strips[0].local(united([solid, *panels]))[:, 0]
    walls = united([solid, *panels, *([] if wall is None else [shapely.box(*wall.ravel())])])
    try:
        outside, inside, _ = airs_round(walls, strips[0], depths.min(), depths.max(), *strips[1:])
    except InputError:
        return None
    bounds = np.reshape(united([outside, inside]).bounds, (2, 2))
    spaces = [("inside", inside), ("outside", outside), *(("panel", panel) for panel in panels)]
    second = strips[1].ends if strips[1:] else None
    return Profile(bounds, spaces, edge=strips[0].ends, second_edge=second, reason=place.reason, wall=wall)


def _viewed(shape: Polygons, view: Floats) -> Polygons:
    return shapely.transform(shape, lambda points: points @ view.T)


def _infills(pieces: Sequence[Piece]) -> list[Polygons]:
    """The box round the glazing or the panel; or two, where they stand out of both sides of a mullion."""
    panes = [shape for kind, shape in pieces if kind == "glass"] or _panels(pieces)
    rest = [(kind, shape) for kind, shape in pieces if shape not in panes]
    if not panes or not rest:
        return []
    frame = shapely.total_bounds([s for kind, s in rest if kind in _BODIES] or [s for _, s in rest]).reshape(2, 2)
    boxes = shapely.bounds(panes).reshape(-1, 2, 2)
    for axis in (0, 1):
        ahead = boxes[:, :, axis].mean(axis=1) > frame[:, axis].mean()
        if (boxes[ahead, 1, axis] > frame[1, axis]).any() and (boxes[~ahead, 0, axis] < frame[0, axis]).any():
            return [shapely.box(*shapely.total_bounds(np.array(panes)[side])) for side in (ahead, ~ahead)]
    return [shapely.box(*shapely.total_bounds(panes))]


def _panels(pieces: Sequence[Piece]) -> list[Polygons]:
    """The plain strips that stand far out of all the rest."""
    strips = []
    for kind, shape in pieces:
        sizes = np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0)
        plain = kind not in _BODIES and shape.area > 0.98 * sizes.prod()
        if plain and sizes.max() > VISIBLE / 2 and _THICKNESSES[0] < sizes.min() < _THICKNESSES[1]:
            strips.append(shape)
    if not (others := [shape for _, shape in pieces if shape not in strips]):
        return []
    rest = shapely.box(*shapely.total_bounds(others))
    return [shape for shape in strips if 0 < shape.intersection(rest).area < shape.area / 3]


def _is_mullion(place: _Place, other: _Place, solid: Polygons) -> bool:
    """Whether the back of a bare profile is a rebate too: between two gaskets, or the mirror image of the front."""
    if place.gaskets == other.gaskets == 2:
        return True
    mirrored = shapely.transform(solid, lambda points: points * [-1, 1] + [solid.bounds[0] + solid.bounds[2], 0])
    return bool(place.gaskets and other.gaskets and solid.difference(grown(mirrored, _PRESSED)).area < solid.area / 20)


def _is_profile(pieces: Sequence[Piece], solid: Polygons, filled: bool) -> bool:
    """Of a frame's size and materials, with gaskets, glass or a panel, or with many chambers in thin walls."""
    kinds = {kind for kind, _ in pieces}
    if not _SIZES[0] < np.ptp(np.reshape(solid.bounds, (2, 2)), axis=0).max() < _SIZES[1]:
        return False
    chambers = sum(hole.area > 2e-5 for hole in holes_of(solid))
    named = bool(kinds & set(_BODIES))
    return (named and (filled or bool(kinds & set(_SEALS)))) or (
        (filled and chambers > 0) or (chambers > 2 and thickness_of(solid) < 0.005)
    )


def _thermal_break(pieces: Sequence[Piece]) -> tuple[int, float, float] | None:
    """The axis along which the metal has the widest gap, and from where to where that reaches."""
    metal = [shape for kind, shape in pieces if kind in _METALS]
    if sum(shapely.area(metal)) < 0.3 * sum(shape.area for _, shape in pieces) or not {k for k, _ in pieces} & {
        *_SEALS
    }:
        return None
    large = [shape for shape in parts_of(united(metal), 2) if shape.area > 0.1 * sum(shapely.area(metal))]
    gaps = [(high - low, axis, low, high) for axis in (0, 1) for low, high in _gaps(large, axis)]
    if gaps:
        return max(gaps)[1:]
    # The shells of a sash and its frame overlap. The bars between them still run along the heat.
    sizes = [np.reshape(shape.bounds, (2, 2)) for kind, shape in pieces if kind == "polyamide"]
    if not sizes:
        return None
    axis = int(np.ptp(sizes, axis=1).sum(axis=0).argmax())
    return axis, min(size[0, axis] for size in sizes), max(size[1, axis] for size in sizes)


def _gaps(shapes: Sequence[Polygons], axis: int) -> list[tuple[float, float]]:
    """The stretches of an axis between the shapes that none of them covers."""
    spans = sorted((shape.bounds[axis], shape.bounds[axis + 2]) for shape in shapes)
    reached = accumulate((high for _, high in spans), max)
    return [(top, low) for top, (low, _) in zip(reached, spans[1:], strict=False) if low > top]


def _sides(low: float, high: float, pieces: Sequence[Piece]) -> tuple[float, float]:
    """The outer face and the inner one, if nothing else tells them apart: glazing mostly stands nearer the outside."""
    _, bottom, _, top = shapely.total_bounds([shape for _, shape in pieces])
    return (low, high) if low - bottom <= top - high else (high, low)


def _by_bead(strip: Strip, pieces: Sequence[Piece]) -> int:
    """1 if only the strip's second face is held by a glazing bead, -1 if only its first is, else 0.

    A bead is a part of its own, which sits on a larger one of the same material.
    """
    bodies, beads = [(kind, shape) for kind, shape in pieces if kind in _BODIES], []
    for face, sign in ((0.0, -1), (strip.thickness, 1)):
        beside = strip.between(CLEAR, VISIBLE, face, face + sign * _USUAL / 2)
        holding = [(kind, shape) for kind, shape in bodies if shape.intersects(beside)]
        if not holding:
            return 0
        kind, holder = max(holding, key=lambda piece: piece[1].intersection(beside).area)
        beads.append(any(k == kind and s.area > holder.area and s.dwithin(holder, _PRESSED) for k, s in bodies))
    return beads[1] - beads[0]


def _at_infills(infills: Sequence[Polygons], pieces: Sequence[Piece]) -> Iterator[_Place]:
    start, low, end, high = max((infill.bounds for infill in infills), key=lambda bounds: bounds[2])
    front = shapely.total_bounds([shape for _, shape in pieces])[2]
    if high - low < _THICKNESSES[1] and start < front:
        yield _Place(end - front, start, *_sides(low, high, pieces), "in place of what is drawn there")


def _in_rebate(pieces: Sequence[Piece], across: tuple[int, float, float] | None) -> Iterator[_Place]:
    """Each opening in the +u side that glazing could stand in. Gaskets at its sides speak for it."""
    solid, seals = (united([s for kind, s in pieces if kind in kinds or not kinds]) for kinds in ((), _SEALS))
    back, bottom, front, top = solid.bounds
    middle, deep = (bottom + top) / 2, 1e-3 * (top - bottom > front - back)
    outer, inner = middle - _USUAL / 2, middle + _USUAL / 2
    floor = solid.intersection(shapely.box(back, outer, front, inner))
    if not floor.is_empty:
        yield _Place(deep, floor.bounds[2] - _PRESSED, outer, inner, "against the frame, for no rebate was found")
    for depth in (0.004, 0.008, 0.015, 0.025):
        band = shapely.box(front - depth, bottom, front, top)
        lips, soft = parts_of(solid.intersection(band), 2), parts_of(seals.intersection(band), 2)
        first, last = shapely.total_bounds(lips)[[1, 3]]
        for low, high in [*_gaps(lips, 1), (-np.inf, first), (last, np.inf)]:
            sealed = [any(abs(s.bounds[end] - at) < 1e-4 for s in soft) for end, at in ((3, low), (1, high))]
            # The tip of a lip is pressed a little. A flat gasket is drawn as it lies against the glass.
            pressed = [
                _PRESSED * (touches and not _is_flat(soft, at)) for touches, at in zip(sealed, (low, high), strict=True)
            ]
            if np.isfinite(high - low):
                score, reason = 1.5 + 2 * sum(sealed), "in the rebate"
                faces = _sides(low - pressed[0], high + pressed[1], pieces)
            elif any(sealed):
                # The bead is not drawn, and it would stand in the room. The panel covers the thermal break for it.
                score, reason = 2, "against the only gasket: no glazing bead is drawn"
                face, sign = (low - pressed[0], 1) if sealed[0] else (high + pressed[1], -1)
                covered = max(sign * (end - face) for end in across[1:]) if across else 0.0
                faces = (face, face + sign * round(min(max(_USUAL, covered), 0.06), 3))
            else:
                continue
            floor = solid.intersection(shapely.box(back, min(faces) + 2 * _PRESSED, front, max(faces) - 2 * _PRESSED))
            fits = _THICKNESSES[0] < abs(faces[1] - faces[0]) < _THICKNESSES[1]
            # The panel must reach past the shorter of the two sides.
            beside = [shapely.box(back, at - 0.005, front, at + 0.005) for at in (low, high) if np.isfinite(at)]
            lip = min(solid.intersection(box).bounds[2] for box in beside)
            if fits and not floor.is_empty and (room := lip - floor.bounds[2]) > CLEAR:
                edge = lip - min(DEEPEST, room - CLEAR if room > 2 * CLEAR else room / 2)
                yield _Place(score + deep - depth, edge, *faces, reason, sum(sealed))


def _is_flat(gaskets: Sequence[Polygons], v: float) -> bool:
    """Whether gaskets have a face of 2 mm or more on the line at v."""
    sides = sides_of(shapely.MultiPolygon(gaskets))
    return bool(np.ptp(sides[(np.abs(sides[:, :, 1] - v) < 1e-5).all(axis=1), :, 0], axis=1).sum() > 0.0019)


def _wall(solid: Polygons) -> Floats | None:
    """The box beside a flange at the back (−u) of a frame, from the flange to the far face."""
    back, bottom, front, top = solid.bounds
    points = shapely.get_coordinates(solid)
    points = points[np.argsort(points[:, 0], kind="stable")]
    spans = np.maximum.accumulate(points[:, 1]) - np.minimum.accumulate(points[:, 1])
    plane = float(points[np.argmax(spans > 0.6 * (top - bottom)), 0])
    if plane - back < 0.003 or plane - back > (front - back) / 2:
        return None
    _, low, _, high = solid.intersection(shapely.box(back, bottom, plane - 0.001, top)).bounds
    if low - bottom < top - high:
        return np.array([[back, high], [plane, top + 0.01]])
    return np.array([[back, bottom - 0.01], [plane, low]])
