"""The labelled picture of an inventory."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path as Outline

from coldbridge._base.arrays import Floats
from coldbridge._base.host import ignoring_warnings
from coldbridge._base.simplices import number_rows
from coldbridge.formats.cad.inspection.airs import Airs
from coldbridge.formats.cad.inspection.inventory import Inventory, Item
from coldbridge.formats.cad.inspection.starter import fill_name
from coldbridge.formats.cad.planar import label_point, parts_of, paths_of, united
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.shapes import Polygons

_AIR = {"inside": "#d1495b", "outside": "#2b7bba"}
_GUESSED = {**_AIR, "panel": "#8a7a00"}
COLOURS = [*colormaps["Set2"](range(7)), *colormaps["tab20b"](range(2, 20, 4)), *colormaps["Set3"](range(2, 12))]
_TAG = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "0.5", "linewidth": 0.5, "alpha": 0.85}
_LEGEND = 30


def draw(found: Inventory, airs: Airs | None, path: Path) -> None:
    """Save the picture. Its numbers are those of the listing."""
    figure = Figure(figsize=(14, 9), layout="constrained")
    colours = {
        name: _AIR.get(item.kind or "", COLOURS[index % len(COLOURS)])
        for index, (name, item) in enumerate(numbered(found).items())
    }
    for name, item in numbered(found).items():  # Faces of one kind look alike.
        if not item.pattern and item.kind:
            colours[name] = next(
                colours[own] for own, other in numbered(found).items() if other.kind == item.kind and other.shapes
            )
    (_draw_plane if found.dimension == 2 else _draw_space)(figure, found, airs, colours)
    guesses = {item.name: fill_name(item) for item in found.fills}
    keys = [
        Patch(
            facecolor=colours[name] if item.shapes and guesses.get(item.name) != "ignore" else "white",
            edgecolor="0.3",
            label=f"{name}  {item.name[:40]}" + (f" → {guesses[item.name]}?" if item.name in guesses else ""),
        )
        for name, item in numbered(found).items()
        if item.pattern and (item.lines or item.shapes)
    ]
    columns = min(len(keys), 4, max(1, 180 // max((len(str(key.get_label())) + 6 for key in keys), default=1)))
    legend = figure.legend(handles=keys[:_LEGEND], loc="outside lower center", ncols=columns, frameon=False)
    for text in [*legend.get_texts(), figure.suptitle(found.path.name)]:
        text.set_parse_math(False)
    with ignoring_warnings("Glyph"):
        figure.savefig(path, dpi=110)


def numbered(found: Inventory) -> dict[str, Item]:
    """The items by their labels: numbers for layers and what they are split into, and f with a number for faces."""
    names = {item.name for item in found.items}
    listed = found.items + [item for item in found.fills if item.name not in names and item.shapes]
    return {str(n): item for n, item in enumerate(listed, 1)} | {f"f{n}": face for n, face in enumerate(found.faces, 1)}


def patch(areas: Sequence[Polygons], scale: float, **style: Any) -> PathPatch:
    """Areas as one artist."""
    rings = paths_of(shapely.orient_polygons(np.array(areas, dtype=object)))
    return PathPatch(Outline.make_compound_path(*(Outline(ring / scale, closed=True) for ring in rings)), **style)


def strokes(shapes: Any, scale: float, **style: Any) -> PathPatch:
    """The lines and the outlines of shapes, as one artist."""
    paths = [Outline(path / scale) for path in paths_of(shapes)]
    return PathPatch(Outline.make_compound_path(*paths), fill=False, **style)


def frame(axes: Any, box: Floats, scale: float, labels: Sequence[str], unit: str) -> None:
    """Show a box true to scale, with its coordinates."""
    (x0, y0), (x1, y1) = (box + np.array([[-0.04], [0.04]]) * np.ptp(box, axis=0).max()) / scale
    axes.set(xlim=(x0, x1), ylim=(y0, y1), aspect="equal", xlabel=f"{labels[0]}, {unit}", ylabel=f"{labels[1]}, {unit}")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(axis="x", nbins=5)


def label(axes: Any, text: str, at: Floats, **style: Any) -> None:
    """Write a tag at a place."""
    axes.text(
        *at, text, **{"ha": "center", "va": "center", "size": 8, "bbox": _TAG, "clip_on": True, "zorder": 9, **style}
    )


def _draw_plane(figure: Figure, found: Inventory, airs: Airs | None, colours: dict[str, Any]) -> None:
    scale, several = UNITS[found.unit.shown], len(found.details) > 1
    axes = figure.subplots(1, 1 + several, squeeze=False, width_ratios=[1, 2][: 1 + several])[0]
    shapes = np.array([line for item in found.items for line in item.lines], dtype=object)
    if several:
        rough = shapely.simplify(shapes, np.ptp(found.bounds, axis=0).max() / 3000, preserve_topology=False)
        axes[0].add_artist(strokes(rough, scale, edgecolor="0.25", linewidth=0.4))
        for number, box in enumerate(found.details / np.array(scale), 1):
            colour = "#d1495b" if number == found.chosen + 1 else "0.5"
            axes[0].add_patch(Rectangle(box[0], *np.ptp(box, axis=0), fill=False, edgecolor=colour, linestyle="--"))
            label(
                axes[0],
                f"detail {number}" if len(found.details) < 10 else str(number),
                np.array([box[:, 0].mean(), box[1, 1]]),
                size=9 if len(found.details) < 10 else 6,
                va="bottom",
            )
        frame(
            axes[0],
            np.array([np.min(found.details, axis=(0, 1)), np.max(found.details, axis=(0, 1))]),
            scale,
            "xy",
            found.unit.shown,
        )
        axes[1].set_title(f"Detail {found.chosen + 1}")
    main, view = axes[-1], found.details[found.chosen]
    if airs:
        view = np.array([np.minimum(view[0], airs.window[0]), np.maximum(view[1], airs.window[1])])
        main.add_patch(
            Rectangle(
                airs.window[0] / scale, *np.ptp(airs.window, axis=0) / scale, fill=False, linestyle="--", zorder=5
            )
        )
        for kind, space in airs.spaces:
            main.add_patch(patch([space], scale, facecolor=_GUESSED[kind], alpha=0.1, linewidth=0))
            label(main, f"{kind}?", label_point(space) / scale, color=_GUESSED[kind], size=11, bbox=None)
    chosen = {item.name: item for item in found.fills + found.faces}
    shown = [(name, chosen[item.name]) for name, item in numbered(found).items() if item.name in chosen]
    pieces = [(name, item, shape) for name, item in shown if item.kind != "ignore" for shape in item.shapes]
    pieces.sort(key=lambda piece: (piece[1].kind not in _AIR, -piece[2].area))
    tree, labelled = shapely.STRtree([shape for *_, shape in pieces]), dict.fromkeys(colours, 0)
    for index, (name, item, shape) in enumerate(pieces):
        main.add_patch(
            patch([shape], scale, facecolor=colours[name], linewidth=0, alpha=0.2 if item.kind in _AIR else 1)
        )
        labelled[name] += 1
        if labelled[name] <= 6:
            rest = parts_of(shape.difference(united([pieces[k][2] for k in tree.query(shape) if k > index])), 2)
            text = name if item.pattern or not item.kind else f"{name} {item.kind}?"
            part = max(rest or [shape], key=lambda part: part.area)
            tall = not item.pattern and np.ptp(np.reshape(part.bounds, (2, 2)), axis=0).argmax()
            label(main, text, label_point(part) / scale, rotation=90 * bool(tall and item.kind))
    if found.small_faces:
        main.add_patch(patch(found.small_faces, scale, facecolor="0.8", linewidth=0))
    near = shapely.intersects(
        shapely.envelope(shapes), shapely.box(*view.ravel()).buffer(np.ptp(view, axis=0).max() / 10)
    )
    main.add_artist(strokes(shapes[near], scale, edgecolor="0.6", linewidth=0.4, zorder=3))
    main.add_artist(strokes(found.lines, scale, edgecolor="0.1", linewidth=0.8, zorder=3))
    added = [shapely.LineString(line) for line in found.gaps + found.caps]
    main.add_artist(strokes(added, scale, edgecolor="red", linewidth=2, zorder=4))
    for name, item in shown:
        if item.lines and not item.shapes and (item.boundary or item.kind in _AIR):
            main.add_collection(
                LineCollection(
                    [p / scale for p in paths_of(item.lines)], colors=[colours[name]], linewidths=3, zorder=4
                )
            )
            label(main, name, shapely.get_coordinates(item.lines[0].interpolate(0.5, normalized=True))[0] / scale)
    if loose := [end for item in found.items for end in item.loose if item.kind != "ignore"]:
        main.plot(*np.transpose(loose) / scale, "o", color="red", markerfacecolor="none", markersize=10, zorder=8)
        main.set_title("Red rings: loose ends of loops that do not close", color="red", loc="right", size=9)
    frame(main, view, scale, "xy", found.unit.shown)


def _draw_space(figure: Figure, found: Inventory, airs: Airs | None, colours: dict[str, Any]) -> None:
    """Three views along the axes and one from above a corner, with all parts translucent."""
    scale = UNITS[found.unit.shown]
    oblique = np.array([[0.819, 0.574, 0.0], [-0.242, 0.346, 0.906]])
    views = {1: np.eye(3)[[0, 2]], 0: np.eye(3)[[1, 2]], 2: np.eye(3)[[0, 1]], 3: oblique}
    items = sorted(numbered(found).items(), key=lambda entry: -entry[1].size)
    solids = {
        name: [(triangles, _creases(triangles)) for triangles in item.shapes if len(triangles)] for name, item in items
    }
    for axes, (axis, view) in zip(figure.subplots(2, 2).flat, views.items(), strict=True):
        seen, labels = [], []
        for kind, space in airs.spaces if airs and airs.axis == axis else []:
            axes.add_patch(patch([space], scale, facecolor=_AIR[kind], alpha=0.1, linewidth=0))
            label(axes, f"{kind}?", label_point(space) / scale, color=_AIR[kind], size=10, bbox=None)
            seen.append(shapely.get_coordinates(space))
        for name, own in solids.items():
            for count, (triangles, creases) in enumerate(own):
                flat = triangles @ view.T
                sides = flat[:, 1:] - flat[:, :1]
                turned = sides[:, 0, 0] * sides[:, 1, 1] < sides[:, 0, 1] * sides[:, 1, 0]
                outline = Outline.make_compound_path_from_polys(
                    np.where(turned[:, None, None], flat[:, ::-1], flat) / scale
                )
                axes.add_artist(PathPatch(outline, facecolor=colours[name], alpha=0.55, linewidth=0))
                axes.add_collection(
                    LineCollection(creases @ view.T / scale, colors="0.25", linewidths=0.5), autolim=False
                )
                seen.append(flat.reshape(-1, 2))
                if count < 3:
                    labels.append((name, flat))
        taken = shapely.Polygon()
        for name, flat in labels[::-1]:  # Small parts first, and each larger one's label clear of them.
            places = shapely.points(flat[np.argsort(-shapely.area(shapely.polygons(flat)))[:200]].mean(axis=1))
            hull = shapely.multipoints(flat.reshape(-1, 2)).convex_hull
            best = max(places, key=lambda place: (not taken.intersects(place), place.distance(hull.boundary)))
            label(axes, name, shapely.get_coordinates(best)[0] / scale)
            taken = taken.union(hull.buffer(np.ptp(found.bounds, axis=0).max() / 30))
        points = np.vstack(seen)
        frame(
            axes,
            np.array([points.min(axis=0), points.max(axis=0)]),
            scale,
            "xyz".replace("xyz "[axis], ""),
            found.unit.shown,
        )
        if axis == 3:
            axes.set_axis_off()


def _creases(triangles: Floats) -> Floats:
    """(k, 2, 3) the edges at which a surface ends or bends."""
    points, index = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    edges = index.reshape(-1, 3)[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals = np.repeat(normals / np.linalg.norm(normals, axis=1).clip(1e-30)[:, None], 3, axis=0)
    number, count = number_rows(np.sort(edges, axis=1))
    last = np.zeros(count, dtype=np.int64)
    last[number] = np.arange(len(edges))
    bends = np.abs(np.einsum("ij,ij->i", normals, normals[last[number]])) < 0.75
    return np.asarray(points[edges[bends | (np.bincount(number)[number] == 1)]])
