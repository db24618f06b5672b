"""From a drawing to the regions and surfaces of a 2D detail."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import NEIGHBOUR, Drawing, Imported, Request
from coldbridge.formats.cad.drawings.picking import flooded
from coldbridge.formats.cad.drawings.sorting import Layers, Piece, read_layers
from coldbridge.formats.cad.drawings.voids import fill_voids, find_voids, left_open, listed, pockets
from coldbridge.formats.cad.healing import firmness_of, flush, patches, snap_shapes
from coldbridge.formats.cad.planar import middle_of, narrow_gaps, pairs_of, parts_of, thickness_of, united
from coldbridge.formats.cad.selection import fill_at, overlap_of
from coldbridge.formats.cad.snapping import FREE, PINNED, Moves
from coldbridge.formats.cad.units import Unit, note_on
from coldbridge.geometry.detail.detail import Region, Surface
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.shapes import SNAP, Polygons, Shape3D


def assemble_plane(drawing: Drawing, request: Request, file: str) -> Imported:
    """Give a drawing its fills, heal it, cut it to the window, and fit the user's own regions and surfaces to it."""
    if request.window and len(request.window[0]) != 2:
        raise InputError(Message("drawing.window_not_2d", file=file))
    if any(len(points[0]) != 2 for _, points in request.picks):
        raise InputError(Message("drawing.points_not_2d", file=file))
    window = shapely.box(*request.window[0], *request.window[1]) if request.window else None
    unit, reach, moves = drawing.unit, request.heal, Moves()
    layers = read_layers(drawing, request, window, moves, file)
    notes = [*drawing.notes, *layers.notes]
    own = [region for region in request.regions if not isinstance(region.shape, Shape3D)]
    fixed = [region.shape for region in own if not isinstance(region.fill, Environment)] + [window]

    pieces = _healed([piece for piece in layers.pieces if not piece.is_air], fixed, window, reach, moves, unit, notes)
    notes += moves.note("cad.healed", reach, unit)
    notes += _overlaps(pieces, reach, unit)
    drawn = [Region(piece.fill, piece.shape) for piece in pieces]
    solid = _solid([*(r for r in own if r.behind), *drawn, *(r for r in own if not r.behind)])
    if solid.is_empty:
        raise InputError(Message("drawing.no_material", file=file))

    air = [Region(piece.fill, piece.shape, behind=True) for piece in layers.pieces if piece.is_air]
    if not (unit.given or window or air or layers.surfaces):
        _check_scale(solid, own, request.surfaces, unit, file)
    regions, surfaces = _fitted([*air, *own], [*layers.surfaces, *request.surfaces], solid, window, reach, unit, notes)
    air, own = regions[: len(air)], regions[len(air) :]
    air += flooded(solid, window, request, unit)
    holes = find_voids(solid, [*drawn, *air, *(r for r in own if not r.behind)], surfaces, window)
    if request.voids == NEIGHBOUR and window is not None and air and not surfaces:
        holes += pockets(solid, [*drawn, *air, *own], holes, window)
    voids = fill_voids(holes, drawn, layers.unpicked, request, unit, notes)
    notes += left_open(holes, own, unit) if request.voids is False else []
    # Air from layers lies behind all else, but in front of the user's regions that lie behind.
    ordered = [*(r for r in own if r.behind), *(r for r in air if r.behind), *voids, *drawn]
    ordered += [r for r in [*air, *own] if not r.behind]
    if window is not None:
        ordered = _cut(ordered, own, window, unit, notes)
    notes += _open_gaps(ordered, reach, unit) + _unpicked(layers, ordered, unit) + _bare(layers, ordered, window, unit)
    low, high = np.reshape(_solid(ordered).bounds, (2, 2))
    notes.insert(0, unit.summary(file, low, high))
    in_space = [region for region in request.regions if isinstance(region.shape, Shape3D)]
    return Imported(_merged(ordered) + in_space, surfaces, notes)


def _check_scale(solid: Polygons, regions: list[Region], surfaces: Sequence[Surface], unit: Unit, file: str) -> None:
    """Refuse a declared unit in which the drawing dwarfs each air that the user typed, or is dwarfed by each."""
    airs = defaultdict(list)
    for region in regions:
        if isinstance(region.fill, Environment):
            airs[region.fill].append(region.shape)
    for surface in surfaces:
        airs[surface.environment].append(shapely.MultiPoint(surface.line))
    size, *others = (np.ptp(shapely.total_bounds(s).reshape(2, 2), axis=0) for s in ([solid], *airs.values()))
    ratios = np.array(others).reshape(-1, 2) / size
    if len(others) > 1 and (ratios.min() > 4 or ratios.max() < 1 / 4):
        raise InputError(
            Message("drawing.out_of_scale", unit=unit.name, file=file, size=size.max(), air=np.max(others))
        )


def _healed(
    pieces: list[Piece],
    fixed: list[Polygons],
    window: Polygons | None,
    reach: float,
    moves: Moves,
    unit: Unit,
    notes: list[Message],
) -> list[Piece]:
    """The pieces without gaps between them, in the order of painting."""
    firmness = [firmness_of(piece.shape, reach) for piece in pieces]
    shapes = snap_shapes(
        [piece.shape for piece in pieces], firmness, [f for f in fixed if f], reach, moves, square=True
    )
    ranked = sorted(
        zip(pieces, shapes, firmness, strict=True),
        key=lambda entry: (entry[0].picked, entry[2] == PINNED, -float(f"{entry[0].shape.area:.5g}"), entry[0].hatched),
    )
    shown = [entry for entry in ranked if window is None or window.intersects(entry[0].shape)]
    for code, found in (
        ("drawing.slivers_dropped", [piece for piece, shape, _ in shown if shape.is_empty]),
        ("drawing.foils_kept", [p for p, _, f in shown if f == PINNED]),
    ):
        notes += note_on(code, (fill_at(piece.fill, middle_of(piece.shape), unit) for piece in found))
    healed = [replace(piece, shape=flush(shape, window, reach)) for piece, shape, _ in ranked if not shape.is_empty]
    solids = [piece for piece in healed if piece.fill]
    filled = patches([piece.shape for piece in solids], reach, moves)
    if window is not None:
        moves.found = [move for move in moves.found if window.dwithin(shapely.Point(move[1]), reach)]
    return [replace(solids[index], shape=sliver) for index, sliver in filled] + healed


def _solid(regions: Sequence[Region]) -> Polygons:
    """What materials cover once the erasers have been at them. Air is left aside."""
    solid, waiting = shapely.Polygon(), []
    for region in regions:
        if isinstance(region.fill, Solid):
            waiting.append(region.shape)
        elif region.fill is None:
            solid, waiting = united([solid, *waiting]).difference(region.shape), []
    return united([solid, *waiting])


def _overlaps(pieces: list[Piece], reach: float, unit: Unit) -> list[Message]:
    shapes = np.array([piece.shape for piece in pieces], dtype=object)
    found = []
    for under, over in pairs_of(shapes, shapes, "intersects").T:
        if under < over and pieces[under].fill != pieces[over].fill and not pieces[over].picked:
            shared = united(shapes[under].intersection(shapes[over]))
            if thickness_of(shared) > min(reach / 2, thickness_of(shapes[over]) / 2):
                size = unit.size_at(middle_of(shared), shared.area, 2)
                found.append((-shared.area, overlap_of(pieces[over].fill, pieces[under].fill, size)))
    return note_on("drawing.overlaps", (overlap for _, overlap in sorted(found)))


def _fitted(
    regions: list[Region],
    surfaces: list[Surface],
    solid: Polygons,
    window: Polygons | None,
    reach: float,
    unit: Unit,
    notes: list[Message],
) -> tuple[list[Region], list[Surface]]:
    """The regions and surfaces, with air and lines moved onto the solid's outline where they just miss it."""
    air = [index for index, region in enumerate(regions) if isinstance(region.fill, Environment)]
    flat = [index for index, surface in enumerate(surfaces) if len(surface.line[0]) == 2]
    shapes = [regions[index].shape for index in air] + [shapely.LineString(surfaces[index].line) for index in flat]
    moves = Moves()
    snapped = snap_shapes(shapes, [FREE] * len(shapes), [solid, window or shapely.Polygon()], reach, moves)
    regions, surfaces = list(regions), list(surfaces)
    for index, shape in zip(air, snapped, strict=False):
        if not shape.is_empty:
            regions[index] = replace(regions[index], shape=shape)
    for index, line in zip(flat, snapped[len(air) :], strict=True):
        if line.length:
            surfaces[index] = replace(surfaces[index], line=line)
    notes += moves.note("drawing.air_moved", reach, unit)
    return regions, surfaces


def _cut(regions: list[Region], own: list[Region], window: Polygons, unit: Unit, notes: list[Message]) -> list[Region]:
    """The regions within the window. With the air cut too, its edges are adiabatic."""
    kept, typed = [], set(map(id, own))
    for region in regions:
        shape = united(window.intersection(region.shape))
        if id(region) in typed:
            where = fill_at(region.fill, middle_of(region.shape), unit)
            if shape.is_empty:
                raise InputError(Message("cad.region_outside_window", at=where.at, region=where))
            if isinstance(region.fill, Solid) and shape.area < 0.999 * shapely.area(region.shape):
                notes.append(Message("drawing.region_cut", at=where.at, region=where))
        if thickness_of(shape) > SNAP / 100:
            kept.append(replace(region, shape=shape))
    if not any(isinstance(region.fill, Solid) for region in kept):
        raise InputError(Message("drawing.no_material_in_window"))
    return kept


def _open_gaps(regions: list[Region], reach: float, unit: Unit) -> list[Message]:
    """A note on slits that are too wide to heal and too narrow to be meant."""
    width = max(10 * reach, 1e-3)
    gaps = narrow_gaps(_solid(regions), width) + narrow_gaps(united([region.shape for region in regions]), width)
    return note_on("cad.open_gaps", (unit.size_at(middle_of(gap), thickness_of(gap)) for gap in gaps))


def _unpicked(layers: Layers, regions: list[Region], unit: Unit) -> list[Message]:
    """A note on the closed faces that no point picked and no material fills."""
    solid = _solid(regions)
    left = [face for face in layers.unpicked if not solid.intersects(face.point_on_surface())]
    places = listed(left, unit)
    return [Message("drawing.unpicked_faces", at=places.at, places=places)] if left else []


def _bare(layers: Layers, regions: list[Region], window: Polygons | None, unit: Unit) -> list[Message]:
    """A note on hatching where no material is: a face has been missed, or the ground."""
    middles = shapely.line_interpolate_point(
        parts_of(layers.patterns, 1) or np.empty(0, dtype=object), 0.5, normalized=True
    )
    solid = _solid(regions)
    shapely.prepare(solid)
    bare = middles[
        ~shapely.dwithin(solid, middles, 1e-3) & (True if window is None else shapely.contains(window, middles))
    ]
    if len(bare) < 4:
        return []
    place = shapely.get_coordinates(bare)[len(bare) // 2]
    return [Message("drawing.hatching_in_air", at=place, place=unit.place(place))]


def _merged(regions: list[Region]) -> list[Region]:
    """The same picture in fewer regions: those in a row with one fill become one."""
    runs: list[list[Region]] = []
    for region in regions:
        if runs and (runs[-1][0].fill, runs[-1][0].behind) == (region.fill, region.behind):
            runs[-1].append(region)
        else:
            runs.append([region])
    return [run[0] if len(run) == 1 else replace(run[0], shape=united([r.shape for r in run])) for run in runs]
