"""A detail as it is drawn, before it is solved."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from shapely import affinity

from coldbridge.constructions.materials import Material
from coldbridge.formats.cad.content import Request
from coldbridge.formats.detail.schema import Scope
from coldbridge.geometry.build import build_geometry
from coldbridge.geometry.detail.detail import Detail, Region, in_painting_order
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.meshing.layout import lay_out
from coldbridge.plugin.editor.worker.shapes import areas_of, placed
from coldbridge.reporting.figures import drawing, style
from coldbridge.reporting.languages import language_of


def colour_of(fill: Fill) -> str | None:
    """Of a fill that the file does not name, such as the soil. Air has the page's own colours."""
    if isinstance(fill, Material):
        return style.SOIL if fill.name == "soil" else style.shades_of([fill.conductivity])[0]
    return None if fill is None or isinstance(fill, Environment) else style.CAVITIES[0]


def fills_of(scope: Scope) -> list[dict[str, Any]]:
    """The file's materials, with the colours of the report."""
    solids = {name: fill.conductivity for name, fill in scope.materials.items() if isinstance(fill, Material)}
    colours = dict(zip(solids, style.shades_of(list(solids.values())), strict=True))
    return [
        {"name": name, "colour": colours.get(name) or colour_of(fill), "conductivity": solids.get(name)}
        for name, fill in scope.materials.items()
    ]


def regions_of(regions: Iterable[Region], scale: float) -> list[dict[str, Any]]:
    """Regions of the plane, a polygon each."""
    return [
        {
            "fill": region.fill.name if region.fill else "nothing",
            "kind": getattr(region.fill, "kind", None),
            "colour": colour_of(region.fill),
            "rings": rings,
        }
        for region in regions
        for rings in areas_of(region.shape, scale)
    ]


def scene_of(detail: Detail, scale: float) -> dict[str, Any]:
    """The regions in the order of painting. A 3D detail has a picture instead."""
    flat = detail.dimension == 2
    return {"whole": True, "regions": regions_of(in_painting_order(detail), scale) if flat else []}


def empty_of(
    faces: list[Any], regions: Iterable[Region], request: Request | None, ground: bool, scale: float
) -> list[dict[str, Any]]:
    """The faces that no region and no point fills, the largest first. A ground fills those at the window's edge."""
    if not (faces and request and request.window):
        return []
    picks = [shapely.LineString(at) if len(at) > 1 else shapely.Point(at[0]) for _, at in request.picks]
    rim = [shapely.MultiPoint(request.window).envelope.boundary] if ground else []
    shapes = [region.shape for region in regions if isinstance(region.shape, shapely.Geometry)]
    middles = shapely.point_on_surface(faces)
    taken = {
        *shapely.STRtree(middles).query(np.array(shapes, dtype=object), "dwithin", request.heal)[1],
        *shapely.STRtree(faces).query(np.array([*picks, *rim], dtype=object), "dwithin", 1e-9)[1],
    }
    return [
        {"rings": areas_of(faces[index], scale)[0], "at": placed(middles[index].coords[0], scale)}
        for index in sorted(set(range(len(faces))) - taken, key=lambda index: -faces[index].area)
    ]


def parts_of(detail: Detail) -> list[Any]:
    """The solid faces that show."""
    layout = lay_out(detail)
    return [affinity.translate(polygon, *layout.origin) for polygon in layout.polygons]


def picture_of(detail: Detail, language: str) -> str:
    """The report's view and sections of a 3D detail, as SVG."""
    shown = drawing.scene_of(build_geometry(detail).model, language_of(language))
    return style.as_svg(drawing.drawing_of(shown, legend=True))
