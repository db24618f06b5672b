"""Isotherms and heat flow in a slice of a result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import number_rows, signed_volumes
from coldbridge.analysis.result import Result, air_of, analysis_of
from coldbridge.fem import Field
from coldbridge.reporting.figures import scale, streams, style
from coldbridge.reporting.figures.drawing import Scene
from coldbridge.reporting.figures.faults import faults_of
from coldbridge.reporting.figures.panel import Margins, Panel, name_plane, path_of, sheet, window_of
from coldbridge.reporting.figures.slices import Slice, crossing, subdivided
from coldbridge.reporting.languages import Language

SCALE = 52.0
"""The width that a colour scale takes, in points."""
_HEIGHT = 305.0
_TRIANGLES = 16_000
_FLOW_LINES = 30


def scene_for(result: Result, words: Language) -> Scene:
    """The scene of a solved model."""
    return Scene(analysis_of(result).geometry.model, words, air_of(result).tolist(), faults_of(result))


def triangulated(points: Floats, triangles: Ints) -> Triangulation:
    """Triangles of the plane, for matplotlib."""
    return Triangulation(points[:, 0], points[:, 1], triangles)


@dataclass(frozen=True, eq=False)
class Bands:
    """A colour scale in steps."""

    levels: Floats
    colours: Floats

    @staticmethod
    def even(low: float, high: float) -> "Bands":
        """Round temperatures that cover a range, in the colours that the PyVista views have."""
        levels = scale.bands(np.array([low, high]))
        return Bands(levels, scale.colours(len(levels) - 1) / 255)

    def colours_at(self, values: Floats) -> list[str]:
        """The colour of each value."""
        return [to_hex(self.colours[band]) for band in np.searchsorted(self.levels[1:-1], values)]

    def paint(self, panel: Panel, mesh: Triangulation, values: Floats, within: Any) -> None:
        """Fill the bands of a field inside some polygons. Values off the scale take its ends."""
        slack = 1e-6 * np.diff(self.levels).min()
        values = np.clip(values, self.levels[0] + slack, self.levels[-1] - slack)
        filled = panel.axes.tricontourf(mesh, values, self.levels, colors=self.colours, zorder=1)
        filled.set(edgecolor="face", linewidth=0.25)
        filled.set_clip_path(path_of(within), panel.axes.transData)

    def explain(self, figure: Figure, label: str, words: Language) -> None:
        """The labelled scale, at the right edge of a figure."""
        across, up = figure.get_size_inches() * 72
        height = min(up - 34, 230)
        axes = style.axes_at(figure, across - SCALE + 10, (up - height) / 2 - 4, 9, height)
        colours = ScalarMappable(BoundaryNorm(self.levels, len(self.colours)), ListedColormap(self.colours))
        bar = figure.colorbar(colours, cax=axes)
        stride = int(np.ceil(9 * len(self.levels) / height))
        shown = self.levels[int(np.argmin(np.abs(self.levels))) % stride :: stride]
        bar.set_ticks(shown.tolist(), labels=[words.trimmed(level, 6) for level in shown])
        bar.minorticks_off()
        axes.tick_params(labelcolor=style.INK)
        axes.annotate(label, (0, 1), (-1, 7), "axes fraction", "offset points")


def isotherms(
    panel: Panel, mesh: Triangulation, values: Floats, levels: Floats, within: Any
) -> list[tuple[float, Any]]:
    """Draw the lines of a field inside some polygons. Returns those of each level."""
    levels = levels[(levels > values.min() + 1e-6) & (levels < values.max() - 1e-6)]
    if not len(levels):
        return []
    drawn = panel.axes.tricontour(mesh, values, levels)
    found = []
    for level, pieces in zip(levels.tolist(), drawn.allsegs, strict=True):
        lines = shapely.MultiLineString([piece for piece in pieces if len(piece) > 1])
        found.append((level, shapely.simplify(lines, 0.05 * panel.point).intersection(within)))
    drawn.remove()
    return found


def label_isotherms(panel: Panel, lines: Sequence[tuple[float, Any]], bands: Bands, words: Language) -> None:
    """Draw isotherms, and write the temperature on each where it is clear of its neighbours."""
    box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none", "alpha": 0.8}
    for level, line in lines:
        dark = level < bands.levels[0] + 0.35 * np.ptp(bands.levels)
        panel.stroke(line, "white" if dark else style.INK, 0.25, zorder=2, alpha=0.55)
        if line.length > 14 * panel.point:
            places = shapely.line_interpolate_point(line, np.linspace(0.04, 0.96, 40), normalized=True)
            others = [other for each, other in lines if each != level and other.length]
            room = np.min([shapely.distance(places, other) for other in others or [panel.frame.boundary]], axis=0)
            room[shapely.distance(places, panel.solid.boundary) < 4.5 * panel.point] = 0
            text = words.trimmed(level, 6)
            best = [at for at in np.argsort(-room) if room[at] > (1.5 + style.width_of(text, 5.5) / 2) * panel.point]
            spots = [(np.array(places[index].coords[0]), 0.0) for index in best[:12]]
            panel.label(text, spots, over_solid=True, optional=True, fontsize=5.5, bbox=box)


def mark(panel: Panel, at: Floats, text: str) -> None:
    """A ring round the coldest point, with a label."""
    ring: dict[str, Any] = {"marker": "o", "markersize": 6, "markerfacecolor": "none", "zorder": 8}
    panel.line([at], "white", markeredgewidth=2.2, **ring)
    panel.line([at], markeredgewidth=0.9, **ring)
    box = {"boxstyle": "round,pad=0.3", "fc": "white", "ec": style.INK, "lw": 0.5}
    panel.label(text, panel.around(text, at, gaps=(12, 22, 36, 52)), anchor=at, bbox=box)
    panel.reserve(shapely.Point(at), 4)


def coldest_label(result: Result, name: str, words: Language) -> str:
    """What stands at a room's coldest point."""
    return str(words("figure.coldest", temperature=words.temperature(result.environments[name].min_temperature)))


def _sampling(field: Field, shown: Slice, window: Floats) -> tuple[Floats, Ints, Ints]:
    """Small triangles that cover a window: their points, corners and materials."""
    points, triangles, cell = crossing(field.mesh.points, field.mesh.cells, shown.plane)
    corners = points[triangles]
    near = ((corners.max(axis=1) > window[0]) & (corners.min(axis=1) < window[1])).all(axis=1)
    points, triangles, source = subdivided(points, triangles[near], about=_TRIANGLES // (2 if shown.plane else 1))
    return points, triangles, field.mesh.region[cell[near]][source]


def _sheet(
    scene: Scene, slices: Sequence[Slice], box: Floats, height: float, draw: Callable[[Panel, Slice], None]
) -> Figure:
    """A panel for each slice, with outlines, coordinates and room for a scale."""
    margin = Margins(left=36, bottom=26, top=16 if slices[0].plane else 0)
    windows = [window_of(shown, box) for shown in slices]
    height = height if len(slices) == 1 else min(height, 225)
    figure, panels = sheet(windows, [margin] * len(slices), height=height, right=SCALE)
    for panel, shown in zip(panels, slices, strict=True):
        for part in shown.parts.values():
            panel.fill(part, "none", width=0.5)
        draw(panel, shown)
        panel.coordinates(shown, scene.words)
        name_plane(panel, shown, scene.words)
    return figure


@style.styled()
def temperatures(
    result: Result, scene: Scene, slices: Sequence[Slice], *, box: Floats | None = None, height: float = _HEIGHT
) -> Figure:
    """The isotherms of the solution for surface temperatures, with each room's coldest point and the faults."""
    field, air, model = analysis_of(result).steady.converged.surface, air_of(result), scene.model
    bands = Bands.even(air.min(), air.max())

    def draw(panel: Panel, shown: Slice) -> None:
        points, triangles, _ = _sampling(field, shown, panel.window)
        mesh, values = triangulated(points, triangles), field.at(shown.lift(points)) @ air
        bands.paint(panel, mesh, values, panel.frame)
        scene.mark_faults(panel, shown)
        for name, room in result.environments.items():
            at = room.coldest_point - model.origin
            seen = shown.holds(at) and panel.solid.dwithin(shapely.Point(at[shown.axes]), panel.point)
            if room.kind == "internal" and seen:
                mark(panel, at[shown.axes], coldest_label(result, name, scene.words))
        scene.name_airs(panel, shown)
        label_isotherms(panel, isotherms(panel, mesh, values, bands.levels, panel.frame), bands, scene.words)

    figure = _sheet(scene, slices, scene.box if box is None else box, height, draw)
    bands.explain(figure, "θ, °C", scene.words)
    return figure


@style.styled()
def heat_flow(result: Result, scene: Scene, box: Floats) -> tuple[Figure, float | None]:
    """The density of heat flow, and what flows between two of its lines in W/m.

    That is None where arrows take the place of the lines: in 3D, and round a hole that holds air.
    """
    field, air = analysis_of(result).steady.converged.heat, air_of(result)
    conductivities = scene.model.conductivities

    def flux_at(shown: Slice, points: Floats) -> Floats:
        lifted = shown.lift(points)
        return np.asarray(
            -conductivities[field.mesh.region[field.locate(lifted)], None] * (field.gradient(lifted) @ air)
        )

    sampled, sizes, weights = {}, [], []
    for shown in scene.slices:
        points, triangles, region = _sampling(field, shown, window_of(shown, box))
        middles = points[triangles].mean(axis=1)
        flux = np.nan_to_num(-conductivities[region, None] * (field.gradient(shown.lift(middles)) @ air))
        sampled[shown] = points, triangles, region, flux
        sizes.append(np.linalg.norm(flux, axis=1))
        weights.append(np.abs(signed_volumes(points, triangles)))
    bands = _flux_bands(np.concatenate(sizes), np.concatenate(weights))
    steps: list[float] = []

    def draw(panel: Panel, shown: Slice) -> None:
        points, triangles, region, flux = sampled[shown]
        bands.paint(panel, *_smoothed(points, triangles, region, np.linalg.norm(flux, axis=1)), panel.frame)
        if streams.has_stream_function(shown):
            stream = streams.stream_function(points, triangles, flux, conductivities[region])
            inside = shapely.intersects_xy(panel.frame, *points.T)
            levels = MaxNLocator(_FLOW_LINES, steps=[1, 2, 5, 10]).tick_values(
                stream[inside].min(), stream[inside].max()
            )
            steps.append(float(levels[1] - levels[0]))
            mesh = triangulated(points, triangles)
            for _, line in isotherms(panel, mesh, stream, np.asarray(levels) + steps[0] / 2, panel.frame):
                panel.stroke(line, style.INK, 0.4, zorder=2)
        else:
            streams.arrows(panel, lambda at: flux_at(shown, at), shown.axes, float(bands.levels[0]))
        scene.name_airs(panel, shown)

    figure = _sheet(scene, scene.slices, box, _HEIGHT, draw)
    bands.explain(figure, "q, W/m²", scene.words)
    return figure, steps[0] if steps else None


def _flux_bands(sizes: Floats, areas: Floats) -> Bands:
    """Round logarithmic steps. They leave out the peaks in corners, which grow without end as the mesh gets finer."""
    low, high = np.quantile(sizes, [0.03, 0.9995], weights=areas, method="inverted_cdf")
    steps = [1, 2, 5] if high > 100 * low else [1, 1.5, 2, 3, 5, 7]
    ladder = np.outer(10.0 ** np.arange(-6, 10), steps).ravel()
    last = int(np.clip(np.searchsorted(ladder, high), 18, len(ladder) - 1))
    first = int(np.clip(np.searchsorted(ladder, low) - 1, last - 3 * len(steps), last - 6))
    return Bands(ladder[first : last + 1], np.asarray(colormaps["YlOrBr"](np.linspace(0.0, 0.78, last - first))))


def _smoothed(points: Floats, triangles: Ints, region: Ints, values: Floats) -> tuple[Triangulation, Floats]:
    """Values of triangles as their means at the corners, each material on its own."""
    keys = np.c_[triangles.ravel(), np.repeat(region, 3)]
    numbers, count = number_rows(keys)
    placed = np.empty((count, 2))
    placed[numbers] = points[keys[:, 0]]
    means = np.bincount(numbers, np.repeat(values, 3)) / np.bincount(numbers)
    return triangulated(placed, numbers.reshape(-1, 3)), means
