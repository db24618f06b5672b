"""The temperature of a room's surfaces: along them in 2D, and on them in 3D."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.figure import Figure

from coldbridge._base.arrays import Floats
from coldbridge.analysis.result import Result, air_of, analysis_of
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR, normals_of
from coldbridge.reporting.figures import axonometry, charts, style
from coldbridge.reporting.figures.drawing import Scene
from coldbridge.reporting.figures.fields import (
    SCALE,
    Bands,
    coldest_label,
    isotherms,
    label_isotherms,
    mark,
    triangulated,
)
from coldbridge.reporting.figures.framing import facing_at
from coldbridge.reporting.figures.panel import PAD, Panel, sheet, window_of
from coldbridge.reporting.figures.slices import Lines, subdivided

_MOST_STRETCHES, _MOST_CORNERS, _MOST_PLANES = 4, 10, 60
_HEIGHT, _KEY = 185.0, 150.0


def _stretches(scene: Scene, side: int, coldest: Floats) -> list[Lines]:
    """The unbroken stretches of a room's surface round the junction: that with the coldest point, and the longest."""
    shown = scene.slices[0]
    own = shapely.get_parts([line for index, line in shown.lines.items() if scene.model.sides[index] == side])
    window = np.array([np.minimum(scene.box[0], coldest) - NEAR, np.maximum(scene.box[1], coldest) + NEAR])
    near = shapely.get_parts(shapely.clip_by_rect(own, *window.ravel()))
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(near), directed=True))
    return sorted(lines, key=lambda line: (not line.dwithin(shapely.Point(coldest), 10 * NEAR), -line.length))


def _corners(line: Lines, most: int) -> Floats:
    """How far along a line its ends and its sharpest corners lie."""
    tolerance = line.length / 400
    while len(points := shapely.get_coordinates(line.simplify(tolerance, preserve_topology=False))) > most:
        tolerance *= 1.5
    return np.array([0, *np.sort(shapely.line_locate_point(line, shapely.points(points[1:-1]))), line.length])


def profile_of(result: Result, line: Lines, extra: Sequence[float] = ()) -> tuple[Floats, Floats]:
    """Distances along a piece of the outline of a 2D model, and the surface temperature at each."""
    corners = shapely.line_locate_point(line, shapely.points(shapely.get_coordinates(line)))
    along = np.unique(np.r_[np.linspace(0, line.length, 400), corners, extra])
    points = shapely.get_coordinates(shapely.line_interpolate_point(line, along))
    return along, _temperatures(result, points)


@style.styled()
def along_surface(result: Result, scene: Scene, name: str, limits: Sequence[float]) -> Figure:
    """A graph of the surface temperature of a room in 2D with the ``limits`` on f_Rsi, and a key to its places."""
    room, words, shown = result.environments[name], scene.words, scene.slices[0]
    coldest = room.coldest_point - scene.model.origin
    lines = _stretches(scene, list(result.environments).index(name), coldest)[:_MOST_STRETCHES]
    figure = style.page(style.WIDTH, _HEIGHT)
    window = window_of(shown, np.array([np.minimum(scene.box[0], coldest), np.maximum(scene.box[1], coldest)]))
    point = float((np.ptp(window, axis=0) / (np.array([_KEY, _HEIGHT]) - 2 * PAD)).max())
    size = np.ptp(window, axis=0) / point + 2 * PAD
    key = Panel(style.axes_at(figure, *(np.array([_KEY, _HEIGHT]) - size) / 2, *size), window, point)
    for part in shown.parts.values():
        key.fill(part, style.PALE, edge=style.GREY, width=0.25)
    width = style.WIDTH - _KEY - 74
    axes = charts.graph(figure, (_KEY + 36, 28, width, _HEIGHT - 44), words("figure.along"), words("figure.surface"))

    total = sum(line.length for line in lines)
    start, places, lowest = 0.0, [], 0.0
    for line in lines:
        nearest = float(line.project(shapely.Point(coldest)))
        lowest = nearest if line is lines[0] else lowest
        along, values = profile_of(result, line, [nearest])
        # Where two fixed temperatures meet, the field has their mean, which belongs to neither surface.
        values = np.clip(values, room.min_temperature, room.max_temperature)
        axes.plot(start + along, values, color=style.WARM, linewidth=1.2)
        key.stroke(line, style.WARM, 1.4)
        corners = _corners(line, max(_MOST_CORNERS // len(lines), 3))
        places += [(start + at, np.array(line.interpolate(at).coords[0])) for at in corners]
        start += line.length
    letters = [chr(ord("a") + index) for index in range(len(places))]
    for letter, (_, at) in zip(letters, places, strict=True):
        key.tag(letter, key.around(letter, at, size=style.SMALL, gaps=(3, 9, 18)), anchor=at, colour=style.WARM)
    axes.set_xlim(0, total)
    charts.stations(axes, [at for at, _ in places], letters, width)

    outside = next((air.temperature for air in result.environments.values() if air.kind == "external"), 0.0)
    difference = 0.0 if room.f_rsi is None else room.temperature - outside
    axes.axhline(room.temperature, color=style.GREY, linewidth=0.6, linestyle=":")
    for limit in limits if difference else ():
        axes.axhline(outside + limit * difference, color=style.COLD, linewidth=0.8, linestyle="--")
    low, high = axes.get_ylim()
    axes.set_ylim(low - max(0.14 * (high - low), 0.01), high + 0.01)
    axes.plot(lowest, room.min_temperature, "o", color=style.INK, markersize=3.5, clip_on=False)
    align = "left" if lowest < 0.2 * total else "right" if lowest > 0.8 * total else "center"
    box = {"fc": "white", "ec": "none", "pad": 0.8}
    text, offset = coldest_label(result, name, words), ({"left": 3, "right": -3}.get(align, 0), -12)
    axes.annotate(text, (lowest, room.min_temperature), offset, textcoords="offset points", ha=align, bbox=box)
    charts.numbered(axes, words)
    if difference:
        charts.second_scale(axes, words("figure.f_rsi"), outside, difference, words)
    return figure


@style.styled()
def on_surface(result: Result, scene: Scene, name: str) -> Figure:
    """A view of a 3D model from a room, with the isotherms of that room's surfaces."""
    model, room, side = scene.model, result.environments[name], list(result.environments).index(name)
    coldest = room.coldest_point - model.origin
    box = np.array([np.minimum(scene.box[0], coldest), np.maximum(scene.box[1], coldest)])
    facing = facing_at(model, coldest, side)
    eye = axonometry.slanted(np.where(np.abs(facing) > 0.1, facing, axonometry.most_faces(model, box, side)))
    view = axonometry.view_of(model, box, eye)
    figure, (panel,) = sheet([view.window], [axonometry.MARGINS], height=270, right=SCALE)
    bands = Bands.even(room.min_temperature, room.max_temperature)
    planes: dict[tuple[float, ...], list[axonometry.Face]] = {}
    for face in view.faces:
        if face.boundary >= 0 and model.sides[face.boundary] == side:
            planes.setdefault(tuple(np.round(face.plane, 5)), []).append(face)
    groups = sorted(planes.values(), key=lambda faces: -sum(face.outline.area for face in faces))
    # The many small facets of a curved surface get one colour each.
    colours: dict[axonometry.Face, str | None] = {face: None for faces in groups for face in faces}
    if small := [face for faces in groups[_MOST_PLANES:] for face in faces]:
        inner = [axonometry.lifted(f, view.frame, shapely.get_coordinates(f.outline.point_on_surface())) for f in small]
        colours.update(zip(small, bands.colours_at(_temperatures(result, np.vstack(inner))), strict=True))
    axonometry.paint(panel, view, [colours.get(face, "#ffffff") for face in view.faces], unlit=colours)
    lines = _contoured(panel, result, side, view, groups[:_MOST_PLANES], bands)
    mark(panel, view.frame[:2] @ coldest, coldest_label(result, name, scene.words))
    label_isotherms(
        panel, [(value, shapely.MultiLineString(each)) for value, each in lines.items()], bands, scene.words
    )
    bands.explain(figure, "θ, °C", scene.words)
    return figure


def _temperatures(result: Result, points: Floats) -> Floats:
    return np.asarray(analysis_of(result).steady.converged.surface.at(points) @ air_of(result))


def _contoured(
    panel: Panel,
    result: Result,
    side: int,
    view: axonometry.View,
    groups: Sequence[Sequence[axonometry.Face]],
    bands: Bands,
) -> dict[float, list[Lines]]:
    """Paint each group of faces that lie in one plane. Returns the isotherms by their temperature."""
    mesh = analysis_of(result).steady.converged.surface.mesh
    facets = mesh.facets[view.model.sides[mesh.patch] == side]
    corners = mesh.points[facets]
    normals = normals_of(corners)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    lines: dict[float, list[Lines]] = {}
    for faces in groups:
        plane, within = faces[0].plane, shapely.union_all([face.outline for face in faces])
        level = (np.abs(corners @ plane[:3] - plane[3]) < 10 * NEAR).all(axis=1)
        level &= np.abs(normals @ plane[:3]) > np.cos(2 * ANGLE)
        if level.any():
            points, triangles, _ = subdivided(mesh.points, facets[level], about=12_000 // len(groups))
            flat, values = triangulated(points @ view.frame[:2].T, triangles), _temperatures(result, points)
            bands.paint(panel, flat, values, within)
            for value, line in isotherms(panel, flat, values, bands.levels, within):
                lines.setdefault(value, []).extend(part for part in shapely.get_parts(line) if part.length)
    return lines
