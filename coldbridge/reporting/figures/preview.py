"""The picture of what a detail file would have solved."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from coldbridge._base.host import ignoring_warnings
from coldbridge.formats.cad.inspection.taking import inventory_of
from coldbridge.formats.cad.planar import label_point, parts_of, united
from coldbridge.formats.detail.preview import Preview
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.detail import Surface
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import Box, Cylinder, Polygons, Prism, Shape3D
from coldbridge.reporting.figures import inventory, style
from coldbridge.reporting.figures.drawing import drawing_of, scene_of
from coldbridge.reporting.languages import language_of


def draw(found: Preview, path: Path) -> None:
    """Save the picture. In 2D it has the coordinates of the file, so that places can be read off."""
    if found.model is None and found.solids:
        inventory.draw(inventory_of(*found.solids, None, None, None), None, path)
        return
    if found.model is not None and found.model.layout is None:
        figure = drawing_of(scene_of(found.model, language_of("en")), legend=True)
    else:
        figure = Figure(figsize=(14, 9), layout="constrained")
        _draw(figure, found)
    with ignoring_warnings("Glyph"):
        figure.savefig(path, dpi=1540 / figure.get_figwidth())


def _seen(shape: Any, axis: int) -> Polygons:
    """An area; or the box round a solid, seen along an axis."""
    if not isinstance(shape, Shape3D):
        return shape
    if isinstance(shape, Box):
        corners = np.array([shape.low, shape.high])
    elif isinstance(shape, Cylinder):
        return shapely.LineString(np.delete([shape.start, shape.end], axis, axis=1)).buffer(shape.radius)
    elif isinstance(shape, Prism) and isinstance(shape.axis, str):
        if (along := "xyz".index(shape.axis)) == axis:
            return shape.outline
        corners = np.insert(np.reshape(shape.outline.bounds, (2, 2)), along, [shape.start, shape.end], axis=1)
    else:
        return shapely.Polygon()
    return shapely.box(*np.delete(corners, axis, axis=1).ravel())


def _draw(figure: Figure, found: Preview) -> None:
    scale, layout = UNITS[found.unit], found.model.layout if found.model else None
    spatial = layout is None and any(isinstance(region.shape, Shape3D) for region in found.regions)
    colours: dict[Fill, Any] = {None: "white"}
    places = [found.place] if found.place else []
    for axes, axis in zip(figure.subplots(1, 1 + 2 * spatial, squeeze=False)[0], (2, 1, 0), strict=False):
        if layout is None:
            areas = [(region.fill, _seen(region.shape, axis)) for region in found.regions]
        else:
            own = [*layout.air, *zip(layout.fills, layout.polygons, strict=True)]
            areas = [(fill, shapely.transform(area, lambda points: points + layout.origin)) for fill, area in own]
        areas = [(fill, area) for fill, area in areas if not area.is_empty]
        _paint(axes, areas, colours, scale, clear=spatial)
        if layout is not None:
            for facing in set(layout.facing):
                edges = layout.edges[[own == facing for own in layout.facing]]
                air = facing.environment if isinstance(facing, Surface) else facing
                look = {"edgecolor": style.AIR[air.kind]} if air else {"edgecolor": "black", "linestyle": "-."}
                lines = shapely.line_merge(shapely.multilinestrings(layout.points[edges] + layout.origin))
                axes.add_artist(inventory.strokes(lines, scale, linewidth=2, zorder=4, **look))
                if air and air not in colours:
                    colours[air] = style.AIR[air.kind]
        marks = [np.delete(at, axis) if len(at) == 3 else np.array(at) for at in places]
        shown = [area for _, area in areas] + [shapely.Point(at) for at in marks] + _add_drawing(axes, found, scale)
        for at in marks:
            axes.plot(
                *at / scale, "o", color="red", markerfacecolor="none", markersize=18, markeredgewidth=2, zorder=10
            )
        box = np.reshape(shapely.total_bounds(shown or [shapely.box(0, 0, 1, 1)]), (2, 2))
        inventory.frame(axes, box, scale, "xyz".replace("xyz"[axis], ""), found.unit)
    keys: list[Any] = [
        Patch(
            facecolor=colour, edgecolor="0.3", alpha=0.3 if isinstance(fill, Environment) else 1, label=fill.name[:40]
        )
        for fill, colour in colours.items()
        if fill
    ][:30]
    keys += [Line2D([], [], color="black", linestyle="-.", label="adiabatic")] if layout else []
    texts = [figure.suptitle("\n".join([found.path.name, *textwrap.wrap(found.fault or "", 150)[:4]]))]
    texts[0].set_color("red" if found.fault else "black")
    if keys:
        texts += figure.legend(handles=keys, loc="outside lower center", ncols=6, frameon=False).get_texts()
    for text in texts:
        text.set_parse_math(False)


def _paint(
    axes: Any, areas: list[tuple[Fill, Polygons]], colours: dict[Fill, Any], scale: float, *, clear: bool
) -> None:
    largest: dict[Fill, Polygons] = {}
    for fill, area in areas:
        air = isinstance(fill, Environment)
        spare = inventory.COLOURS[
            sum(not isinstance(own, Environment | None) for own in colours) % len(inventory.COLOURS)
        ]
        colour = colours.setdefault(fill, style.AIR[fill.kind] if isinstance(fill, Environment) else spare)
        look = {"alpha": 0.15, "linewidth": 0} if air else {"alpha": 0.5 if clear else 1, "linewidth": 0.6}
        axes.add_artist(inventory.patch(parts_of(area, 2), scale, facecolor=colour, edgecolor="0.2", **look))
    for index, (fill, area) in enumerate(areas[-200:]):
        seen = parts_of(
            area.difference(united([own for _, own in areas[-200:][index + 1 :] if own.intersects(area)])), 2
        )
        largest[fill] = max([*seen, largest.get(fill, shapely.Polygon())], key=lambda part: part.area)
    for fill, area in largest.items():
        if fill and area.area:
            inventory.label(axes, fill.name[:30], label_point(area) / scale, parse_math=False)


def _add_drawing(axes: Any, found: Preview, scale: float) -> list[Any]:
    """Draw the lines, the window and the points of ``[cad]``, and return what the view must hold of them."""
    axes.add_artist(inventory.strokes(found.lines, scale, edgecolor="0.35", linewidth=0.4, zorder=3))
    points = [shapely.Point(at[:2]) for _, at in found.points]
    axes.plot(*shapely.get_coordinates(points or None).T / scale, "+", color="black", zorder=11)
    if found.window is None:
        return points + ([] if found.model else found.lines)
    window = shapely.box(*found.window[0][:2], *found.window[1][:2])
    axes.add_artist(inventory.strokes(window, scale, edgecolor="0.3", linestyle="--", zorder=5))
    return [*points, window, *([] if found.regions else found.lines)]
