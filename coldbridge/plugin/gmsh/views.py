"""The fields of a result as Gmsh views. These are list views, which belong to no model and need no mesh."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.characters import plain
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.analysis.result import Result, export_of
from coldbridge.formats.cad.readers.topology import flat_frame
from coldbridge.formats.cad.units import parse_unit
from coldbridge.plugin.gmsh.access import live_session
from coldbridge.reporting.figures.scale import bands
from coldbridge.reporting.views.body import Linear
from coldbridge.reporting.views.saved import SavedResult, from_export
from coldbridge.reporting.views.viewpoint import normals_at

TITLES = {
    "temperature": "temperature, °C",
    "heat_flux": "heat flux, W/m²",
    "surface_temperature": "rooms' surface temperature, °C",
    "conductivity": "conductivity, W/(m·K)",
    "outlines": "outlines",
    "coldest_points": "coldest points",
}
_SHAPES = " PLTS"
"""Gmsh's letters for cells, by their number of corners."""
_PLASMA, _VIRIDIS, _BLACK = 22, 23, 0
_BANDS, _LOGARITHMIC, _OWN_RANGE = 3, 2, 2
_TOP_LEFT = {"AutoPosition": 0, "PositionX": 30, "PositionY": 150, "Width": 240, "Height": 16}
"""Where the main scale stands: below it may lie soil, on which no text can be read."""


@dataclass(frozen=True)
class _View:
    """Cells (cells, corners, 3) with values (cells, corners, 1 or 3), options, and labels: place, text, align."""

    corners: Floats
    values: Floats
    options: Mapping[str, float]
    labels: Sequence[tuple[Floats, str, str]] = ()


def add_views(result: Result, *, unit: str = "m", name: str = "coldbridge") -> dict[str, int]:
    """Add the fields of a result to the live session, in place of earlier views of the same name.

    Args:
        result: Any result. A 2D one is put in the plane of the current model, if that is flat.
        unit: Of the session's coordinates.
        name: Begins the name of each view. Give each result its own to keep several.

    Returns:
        The tag of each view: ``temperature``, ``heat_flux``, ``surface_temperature``, ``conductivity``, ``outlines``
        and ``coldest_points``.
    """
    if not isinstance(result, Result):
        raise InputError(Message("gmsh.not_a_result", type=type(result).__name__))
    metres = parse_unit(unit).metres
    with live_session() as gmsh:
        export = export_of(result)
        return show(gmsh, from_export(export), export.cell_data["heat_flux"], metres, plain(name))


def show(gmsh: Any, saved: SavedResult, flux: Floats, metres: float, name: str) -> dict[str, int]:
    """As `add_views`. A view that is replaced hands on whether it is shown."""
    place = _placing(gmsh, saved.body.dimension)
    shown, tags = remove_views(gmsh, name), {}
    for key, view in _views(saved, flux).items():
        tag = tags[key] = gmsh.view.add(f"{name}: {TITLES[key]}")
        corners, vector = place(view.corners / metres, 1), view.values.shape[2] == 3
        values = place(view.values, 0) if vector else view.values
        rows = np.hstack([corners.transpose(0, 2, 1).reshape(len(corners), -1), values.reshape(len(corners), -1)])
        gmsh.view.addListData(tag, "SV"[vector] + _SHAPES[corners.shape[1]], len(rows), rows.ravel())
        for point, text, align in view.labels:
            gmsh.view.addListDataString(tag, place(point / metres, 1), [text], ["Align", align, "Font", "Helvetica"])
        for option, value in {**view.options, **({"Visible": shown[key]} if key in shown else {})}.items():
            gmsh.view.option.setNumber(tag, option, value)
    return tags


def remove_views(gmsh: Any, name: str) -> dict[str, float]:
    """Remove the views that were added under a name, and return whether each was shown."""
    ours, shown = {f"{name}: {title}": key for key, title in TITLES.items()}, {}
    for tag in gmsh.view.getTags():
        if key := ours.get(gmsh.view.option.getString(tag, "Name")):
            shown[key] = gmsh.view.option.getNumber(tag, "Visible")
            gmsh.view.remove(tag)
    return shown


def _placing(gmsh: Any, dimension: int) -> Callable[[Floats, int], Floats]:
    """A function that takes points (with 1) or vectors (with 0) of a detail to where the current model has them."""
    frame, offset = np.eye(3), np.zeros(3)
    if dimension == 2 and gmsh.model.getEntities(2) and not gmsh.model.getEntities(3):
        points = _points_on_model(gmsh)
        if (flat := flat_frame(points, 1e-6 * np.ptp(points, axis=0).max())) is not None:
            frame, offset = flat, flat[2] * (points @ flat[2]).mean()
    return lambda vectors, is_point: vectors @ frame + is_point * offset


def _points_on_model(gmsh: Any) -> Floats:
    points = []
    for _, tag in gmsh.model.getEntities(2):
        if gmsh.model.getType(2, tag).startswith(("Discrete", "Partition")):
            return np.reshape(gmsh.model.mesh.getNodes()[1], (-1, 3))
        for _, curve in gmsh.model.getBoundary([(2, tag)], oriented=False):
            low, high = gmsh.model.getParametrizationBounds(1, curve)
            points.append(gmsh.model.getValue(1, curve, np.linspace(low[0], high[0], 4)))
    return np.reshape(points, (-1, 3))


def _views(saved: SavedResult, flux: Floats) -> dict[str, _View]:
    body = saved.body
    corners, solid = body.points[body.vertices], body.dimension == 3
    looks = {"Light": 0, "DrawSkinOnly": float(solid), "ColormapNumber": _PLASMA}

    def banded(linear: Linear, name: str, **options: float) -> _View:
        levels = bands(saved.within_air(linear.values[name]))
        scale = {"RangeType": _OWN_RANGE, "CustomMin": levels[0], "CustomMax": levels[-1], "NbIso": len(levels) - 1}
        scale |= {"IntervalsType": _BANDS, "SaturateValues": 1}
        return _View(linear.points[linear.cells], linear.values[name][linear.cells, None], looks | scale | options)

    def by_cell(values: Floats, **options: float) -> _View:
        each = np.repeat(values.reshape(len(corners), 1, -1), corners.shape[1], axis=1)
        return _View(corners, each, looks | {"Visible": 0, "ColormapNumber": _VIRIDIS} | options)

    rooms, points = zip(*saved.coldest(), strict=True)
    lowest = [saved.room(room)["min_temperature"] for room in rooms]
    outlines = (body.surface_mesh() if solid else body.whole()).outline()
    size = float(np.ptp(body.frame, axis=0).max())
    # In 2D, lines and marks lie a hair above the field, which would otherwise hide them in places.
    lift = np.array([0, 0, 0 if solid else 1e-3 * size])
    labels, marks = [], []
    for room, point, temperature in zip(rooms, points, lowest, strict=True):
        away = normals_at(saved.surface(room), point).sum(axis=0)
        marks.append(point + lift + solid * 0.008 * size * away)
        align = "CenterCenter" if solid else ("Top" if away[1] < 0 else "Bottom") + ("Right" if away[0] < 0 else "Left")
        labels.append(
            (point + lift + (0.12 if solid else 0.02) * size * away, f"{plain(room)}: {temperature:.2f} °C", align)
        )
    ink = {"ShowScale": 0, "ColormapNumber": _BLACK, "Light": 0}
    return {
        "temperature": banded(body.whole().smooth(500_000 if solid else 60_000), "temperature", **_TOP_LEFT),
        "heat_flux": _View(
            corners.mean(axis=1, keepdims=True), flux[:, None], {"Visible": 0, "ColormapNumber": _VIRIDIS}
        ),
        "surface_temperature": banded(
            saved.surface(*rooms).smooth(), "condensation_temperature", Visible=0, LineWidth=6
        ),
        "conductivity": by_cell(saved.conductivity, ScaleType=_LOGARITHMIC),
        "outlines": _View(outlines + lift, np.zeros((len(outlines), 2, 1)), ink | {"LineWidth": 2}),
        "coldest_points": _View(
            np.array(marks)[:, None],
            np.reshape(lowest, (-1, 1, 1)),
            ink | {"PointSize": 9},
            labels,
        ),
    }
