"""The guess of a detail's window, and of the spaces for air within it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.formats.cad.drawings.linework.strokes import as_xy, is_upright
from coldbridge.formats.cad.healing import flush, snap_shapes
from coldbridge.formats.cad.inspection.bays import Areas, bays_of
from coldbridge.formats.cad.inspection.closing import carried_across, slanting_cut
from coldbridge.formats.cad.inspection.clues import Clue
from coldbridge.formats.cad.inspection.cuts import SIDES, cut_on, drawn_cut, is_corner, line_along, window_round
from coldbridge.formats.cad.inspection.faces import add_face
from coldbridge.formats.cad.inspection.fixings import fixing_of
from coldbridge.formats.cad.inspection.inventory import Inventory, Item
from coldbridge.formats.cad.inspection.warmth import with_airs
from coldbridge.formats.cad.inspection.words import guess_kind
from coldbridge.formats.cad.planar import grown, middle_of, parts_of, paths_of, thickness_of, united
from coldbridge.formats.cad.snapping import FREE, Moves
from coldbridge.formats.cad.units import note_on
from coldbridge.geometry.detail.shapes import Polygons


@dataclass(frozen=True, eq=False)
class Airs:
    """A window (2, d), and the spaces in it with "inside" or "outside". In 3D they are prisms along ``axis``.

    Attributes:
        bays: The axis along which the window holds whole bays of an element that repeats.
        junction: It is one, so its flanks need their length.
        cavities: Spaces between two leaves that are open at a cut.
        slanting: Lines (2, 2) across the window that cut sloping flanks square.
        apart: What stands apart from the detail, and has no bearing on its window.
        plan: It is a corner of two walls, so the section is horizontal.
    """

    window: Floats
    spaces: list[tuple[str, Polygons]]
    axis: int = 2
    bays: int | None = None
    junction: bool = False
    cavities: Sequence[Polygons] = ()
    slanting: Sequence[Floats] = ()
    apart: Sequence[Polygons] = ()
    plan: bool = False


def is_solid(item: Item) -> bool:
    """Whether the starter file gives it a material."""
    return item.kind not in ("ignore", "inside", "outside") and not item.boundary and bool(item.shapes)


def guess_airs(found: Inventory) -> Airs | None:
    """The guess for a file, or None if its own layers or groups give the air, or if it has no solid."""
    solids = [item for item in found.fills + found.faces if is_solid(item)]
    if not solids or {"inside", "outside"} <= {item.kind for item in found.fills}:
        return None
    if found.dimension == 3:
        return None if fixing_of(found) else _in_space(solids)
    areas = [(item.kind, shape) for item in solids for shape in item.shapes] + [(None, f) for f in found.small_faces]
    if found.request.window:
        box = shapely.box(*np.ravel(found.request.window))
        areas = [(kind, area) for kind, area in areas if area.intersects(box)]
    words = [(kind, at) for text, at in found.texts if (kind := guess_kind(text)) in ("inside", "outside")]
    given = np.array(found.request.window) if found.request.window else None
    airs = _in_plane(areas, words, given, found.request.heal, found.cuts)
    if airs:
        _leave_out(found, airs)
    for space in airs.cavities if airs else []:
        add_face(found, space, Clue("cavity", "empty, between two leaves"))
    return airs


def _leave_out(found: Inventory, airs: Airs) -> None:
    """Take the points from faces that stand apart, such as a footing beyond a break. The window would clip them."""
    box = shapely.box(*airs.window.ravel())
    clipped = united([part for part in airs.apart if not box.contains_properly(part)])
    left = [face for face in found.faces if clipped.intersects(face.shapes[0].point_on_surface())]
    found.faces = [face for face in found.faces if face not in left]
    found.notes += note_on("drawing.parts_apart", (found.unit.size_at(middle_of(f.shapes[0]), f.size, 2) for f in left))


def _in_plane(
    areas: Areas,
    words: Sequence[tuple[str | None, Sequence[float]]],
    given: Floats | None,
    reach: float,
    drawn: Sequence[Floats] | None = None,
) -> Airs | None:
    """``drawn`` are the lines that look like cuts. It is None for the outline of a 3D model."""
    healed = snap_shapes([area for _, area in areas], [FREE] * len(areas), [], reach, Moves(), square=True)
    shells = [shapely.Polygon(part.exterior) for part in parts_of(grown(united(grown(healed, reach)), -reach), 2)]
    # What stands apart and is small is a symbol, or lies beyond a break line.
    if not shells:
        return None
    main = max(shells, key=lambda shell: shell.area)
    leaves = [] if drawn is None else [gap for shell in shells for gap in _between_leaves(main, shell, reach)]
    broken = any(main.dwithin(shapely.LineString(line), 3 * reach) for line in drawn or [])
    solid = united(
        [
            shell
            for shell in shells
            if given is not None
            or shell is main
            or any(leaf.dwithin(shell, reach) for leaf in leaves)
            or (shell.area > main.area / 4 and not broken and not 0 < shell.envelope.distance(main.envelope) < 0.02)
        ]
    )
    bounds = np.reshape(solid.bounds, (2, 2))
    solid = united(united([solid, *grown(np.array(leaves, dtype=object), reach)]).intersection(solid.envelope))
    if given is None and drawn is not None and (bays := bays_of(areas, solid)):
        window = window_round(bounds, {(bays[0], 0): bays[1], (bays[0], 1): bays[2]})
        if len(spaces := _spaces(solid, window, reach)) == 2:
            return Airs(window, with_airs(spaces, areas, words, solid, window), bays=bays[0], cavities=leaves)
    if given is None:
        airs = (drawn is not None and _askew(solid, areas, words, reach, drawn)) or _cut_out(
            solid, areas, words, reach, drawn or []
        )
    else:
        airs = Airs(given, with_airs(_spaces(solid, given, reach), areas, words, solid, given))
    box = shapely.box(*airs.window.ravel())
    parts = np.reshape(shapely.bounds(parts_of([area.intersection(box) for _, area in areas], 2)), (-1, 2, 2))
    plain = (np.ptp(parts, axis=1) > 0.99 * np.ptp(airs.window, axis=0)).all(axis=0).any()
    junction = not plain and len(airs.spaces) > 1 and np.ptp(bounds, axis=0).max() > 0.3 and thickness_of(solid) > 0.03
    return replace(
        airs,
        junction=bool(junction),
        cavities=[leaf for leaf in leaves if leaf.intersection(box).area],
        apart=[shell for shell in shells if not solid.intersects(shell.point_on_surface())],
    )


def _askew(
    solid: Polygons,
    areas: Areas,
    words: Sequence[tuple[str | None, Sequence[float]]],
    reach: float,
    drawn: Sequence[Floats],
) -> Airs | None:
    """The guess for a detail that is turned as a whole, as a plan on a site is. Its flanks must end square."""
    steps = np.concatenate([np.diff(path @ np.array([1, 1j])) for path in paths_of(solid)])
    steps = steps[steps != 0]
    main = steps[np.abs(steps).argmax()] / np.abs(steps).max()
    if is_upright(main) or np.abs(steps[is_upright(steps / main)]).sum() < 0.95 * np.abs(steps).sum():
        return None
    main, origin = np.exp(1j * np.angle(main**4) / 4), complex(*solid.centroid.coords[0])

    def there(points: Floats) -> Floats:
        return as_xy((np.asarray(points) @ np.array([1, 1j]) - origin) / main)

    def back(points: Floats) -> Floats:
        return as_xy(points @ np.array([1, 1j]) * main + origin)

    upright = shapely.transform(solid, there)
    airs = _cut_out(
        upright,
        [(kind, shapely.transform(area, there)) for kind, area in areas],
        [(kind, there(np.array(at)).tolist()) for kind, at in words],
        reach,
        [there(line) for line in drawn],
    )
    box = shapely.box(*airs.window.ravel())
    if len(airs.spaces) < 2 or not grown(box, reach).covers(upright):
        return None
    ring, window = shapely.get_coordinates(box), window_round(np.reshape(solid.bounds, (2, 2)), {})
    cuts = [back(ring[k : k + 2]) for k in range(4) if upright.dwithin(shapely.LineString(ring[k : k + 2]), reach)]
    spaces = [(kind, shapely.transform(s, back).intersection(shapely.box(*window.ravel()))) for kind, s in airs.spaces]
    return Airs(window, spaces, slanting=[carried_across(cut, solid, window)[0] for cut in cuts], plan=airs.plan)


def _between_leaves(main: Polygons, other: Polygons, reach: float) -> list[Polygons]:
    """The long, narrow space between two parts that are not joined."""
    if other is main or thickness_of(main) < 0.02 or other.length < 0.6 or not main.dwithin(other, 0.22):
        return []
    both = united([main, other])
    return [
        gap
        for gap in parts_of(united(shapely.make_valid(grown(grown(both, 0.11), -0.11))).difference(both), 2)
        if 0.012 < thickness_of(gap) < gap.length / 10
        and all(gap.boundary.intersection(grown(part, reach)).length > gap.length / 4 for part in (main, other))
    ]


def _cut_out(
    solid: Polygons,
    areas: Areas,
    words: Sequence[tuple[str | None, Sequence[float]]],
    reach: float,
    drawn: Sequence[Floats],
) -> Airs:
    """A window whose edges cut the flanks, and leave room for air elsewhere."""
    bounds = np.reshape(solid.bounds, (2, 2))
    cuts = {side: at for side in SIDES if (at := cut_on(solid, areas, bounds, side, reach, drawn)) is not None}
    if cuts and (slanting := slanting_cut(solid, areas, drawn, len(cuts) < 2)) is not None:
        window = window_round(bounds, cuts)
        across, beyond = carried_across(slanting, solid, window)
        if len(spaces := _spaces(united([solid, beyond]), window, reach)) > 1:
            return Airs(window, with_airs(spaces, areas, words, solid, window), slanting=[across])
    long = int(np.ptp(bounds, axis=0).argmax())
    ends = {(long, end): float(bounds[end, long]) for end in (0, 1)}
    for tried in (cuts if len(cuts) > 1 else ends, ends | cuts, ends):
        window = window_round(bounds, tried)
        if len(spaces := _spaces(solid, window, reach)) > 1:
            break
    named = with_airs(spaces, areas, words, solid, window)
    # The end of a balcony has outside air on both sides, and is no cut.
    outside = [space for kind, space in named if kind == "outside"]
    real = {}
    for side, at in tried.items():
        line = line_along(window, side, at + (1 - 2 * side[1]) * 1e-3)
        layered = sum(line.intersects(area) for _, area in areas) > 1
        if sum(map(line.intersects, outside)) < 2 or layered or drawn_cut(solid, bounds, side, drawn) is not None:
            real[side] = at
    if len(real) < len(tried) and len(spaces := _spaces(solid, window_round(bounds, real), reach)) > 1:
        window = window_round(bounds, real)
        named = [
            ("outside" if any(space.intersection(s).area for s in outside) else "inside", space) for space in spaces
        ]
    return Airs(window, named, plan=is_corner(areas, window, list(real)))


def _spaces(solid: Polygons, window: Floats, reach: float) -> list[Polygons]:
    box = shapely.box(*window.ravel())
    spaces = parts_of(box.difference(grown(solid, 3 * reach)), 2)
    return [space for space in spaces if space.area > box.area / 200 and space.intersects(box.exterior)]


def _in_space(solids: list[Item]) -> Airs | None:
    """The 2D guess for the outline of the large solids, seen along the axis on which it is smallest."""
    largest = max(item.size for item in solids)
    large = [item for item in solids if item.size > largest / 20]

    def outline(item: Item, axis: int) -> Polygons:
        triangles = shapely.polygons(np.round(np.delete(np.vstack(item.shapes), axis, axis=2), 8))
        return united(triangles[shapely.area(triangles) > 1e-12]).simplify(1e-6)

    views = [[(item.kind, outline(item, axis)) for item in large] for axis in range(3)]
    axis = int(np.argmin([united([area for _, area in view]).area for view in views]))
    flat = _in_plane(views[axis], [], None, 1e-4)
    if flat is None:
        return None
    corners = np.vstack([shape for item in solids for shape in item.shapes]).reshape(-1, 3)
    bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
    # Where there is no cut, the air reaches round the small parts too. Behind them all, it may reach into the solid.
    solid = united([area for _, area in views[axis]])
    window, across = flat.window.copy(), np.delete(bounds, axis, axis=1)
    beyond = np.abs(window - np.reshape(solid.bounds, (2, 2))) > 1e-3
    beyond &= (window - np.reshape(solid.bounds, (2, 2))) * [[-1], [1]] > 0
    window = np.where(beyond, window_round(across, {}), window)
    shells = united([shapely.Polygon(part.exterior) for part in parts_of(solid, 2)])
    wide = parts_of(shapely.box(*window.ravel()).difference(flush(shells, shapely.box(*window.ravel()), 1e-4)), 2)
    spaces = [
        (kind, w.simplify(1e-6)) for kind, space in flat.spaces for w in wide if w.intersects(space.point_on_surface())
    ]
    return Airs(np.insert(window, axis, bounds[:, axis], axis=1), spaces, axis)
