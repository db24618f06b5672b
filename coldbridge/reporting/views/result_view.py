"""The finished view of a result."""

from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.characters import plain
from coldbridge.analysis.export import in_space
from coldbridge.reporting.figures.faults import FAULT, numbered
from coldbridge.reporting.figures.scale import bands
from coldbridge.reporting.figures.style import AIR, GREY, WARM
from coldbridge.reporting.views import datasets
from coldbridge.reporting.views.body import Pieces
from coldbridge.reporting.views.caption import figures, verdict
from coldbridge.reporting.views.cutaway import LIT, Layers, cutaway
from coldbridge.reporting.views.line_view import MeasuringLine
from coldbridge.reporting.views.saved import SavedResult
from coldbridge.reporting.views.stage import Stage, screen_axes
from coldbridge.reporting.views.viewpoint import UP, is_seen, normals_at, viewpoint

_MARK = "#00b7c7"
_MOST_MARKS = 4


def result_view(saved: SavedResult, *, condensation: bool = False, still: bool = False, bare: bool = False) -> Stage:
    """Temperature bands with the outlines of the materials, the measuring line, the marks and the numbers."""
    body, name = saved.body, "condensation_temperature" if condensation else "temperature"
    stage = Stage(saved.result["name"] or "coldbridge", still=still, bare=bare)
    levels = bands(saved.within_air(body.values[name]))
    table = stage.temperatures(levels)
    line = MeasuringLine(saved)
    _caption(stage, saved, levels, condensation, line)
    faults = _list_faults(stage, saved)

    def layers(pieces: Pieces) -> Layers:
        field = datasets.smooth(pieces)
        isotherms = datasets.contours(field, name, levels[1:-1])
        return {"field": field, "isotherms": isotherms, "outlines": datasets.segments(pieces.outline())}

    def draw(meshes: Layers) -> None:
        light: dict[str, Any] = LIT if body.dimension == 3 else {"lighting": False}
        for key, mesh in meshes.items():
            if key.startswith("field"):
                stage.draw(mesh, key, scalars=name, cmap=table, **light)
            elif key.startswith("isotherms"):
                stage.lines(mesh, key, width=1, opacity=0.25)
            else:
                stage.lines(mesh, key, "black", 1.8)

    if body.dimension == 2:
        draw(layers(body.whole()))
        shown = np.clip([*body.frame, *faults.values()], body.points.min(axis=0), body.points.max(axis=0))
        shown = np.vstack([shown if faults else body.frame, line.points])
        stage.look_flat(np.array([shown.min(axis=0), shown.max(axis=0)]), 1.35 if line.elements else 1.2)
        taken = [_mark(stage, saved, room, point, np.eye(3)[:2]) for room, point in saved.coldest()[:_MOST_MARKS]]
        taken = _mark_faults(stage, faults, np.eye(3)[:2], taken)
        line.draw(stage, np.eye(3)[:2])
        _name_airs(stage, saved, taken)
    else:
        (room, point), *others = saved.coldest()[:_MOST_MARKS]
        view, surface_mesh = viewpoint(body, saved.surface(room), point), body.surface_mesh()
        cutaway(stage, body, view, layers(surface_mesh), layers, draw)
        seen = [
            (r, p) for r, p in others if is_seen(surface_mesh, p, normals_at(saved.surface(r), p).sum(axis=0), view)
        ]
        screen = screen_axes(view.direction, UP)
        _mark_faults(stage, faults, screen, [_mark(stage, saved, *each, screen) for each in [(room, point), *seen]])
        if not bare:
            line.draw(stage, screen, view)
    stage.picture.reset_camera_clipping_range()
    return stage


def _caption(stage: Stage, saved: SavedResult, levels: Floats, condensation: bool, line: MeasuringLine) -> None:
    result = saved.result
    stage.write(verdict(result), "#1d7044" if result["passed"] else WARM, bold=not result["passed"])
    for name, text in figures(result):
        stage.write()
        stage.write(name, GREY)
        stage.write(text)
    stage.write()
    stage.write(f"Isotherms every {levels[1] - levels[0]:.3g} K", GREY, key=("━", GREY))
    stage.write("Coldest point of the surface", GREY, key=("●", _MARK))
    line.write_key(stage)
    values = saved.body.values
    if not np.array_equal(values["temperature"], values["condensation_temperature"]):
        own = "Colours and θsi use" if condensation else "Colours use the Rsi for heat flow; θsi uses"
        stage.write(f"{own} the Rsi for surface temperatures.", GREY)
    stage.write()
    for name in saved.environments:
        room = saved.room(name)
        stage.write(f"{name}: {_degrees(room['temperature'])}", AIR[room["kind"]])
        if name in saved.heated and len(saved.heated) > 1:
            stage.write(f"θsi,min = {_degrees(room['min_temperature'], 2)}", AIR[room["kind"]], key=("●", _MARK))


def _list_faults(stage: Stage, saved: SavedResult) -> dict[str, Floats]:
    """Write what has failed at each place, and return the places by their labels. Older files have no messages."""
    errors = [message for message in saved.result.get("messages", ()) if message["severity"] == "error"]
    labels = numbered(message["at"] for message in errors)
    for message in errors:
        if isinstance(message["at"], list):
            stage.write()
            stage.write(message["text"], FAULT, key=(labels[tuple(message["at"])], FAULT))
    return {label: in_space(np.array(point, dtype=float)) for point, label in labels.items()}


def _mark_faults(stage: Stage, faults: dict[str, Floats], screen: Floats, taken: list[Floats]) -> list[Floats]:
    """Mark each fault, with its label in the picture and clear of the others. Returns where all labels stand."""
    half, centre = stage.picture.camera.parallel_scale, stage.picture.camera.focal_point
    turns, taken = np.radians(np.arange(30, 390, 60)), list(taken)
    ways = np.c_[np.cos(turns), np.sin(turns)]
    for label, point in faults.items():
        ends = point + 0.24 * half * ways @ screen
        within = (np.abs((ends - centre) @ screen.T) < half * np.array([stage.aspect - 0.05, 0.95])).all(axis=1)
        room = np.linalg.norm((ends[:, None] - [*taken, *faults.values()]) @ screen.T, axis=2).min(axis=1)
        best = int(np.argmax(within * room.round(9)))
        stage.callout(label, point, ways[best], FAULT, ink=FAULT)
        taken.append(ends[best])
    return taken


def _degrees(temperature: float, decimals: int = 1) -> str:
    return f"{round(temperature, decimals) + 0.0:.{decimals}f} °C".replace("-", "−")


def _mark(stage: Stage, saved: SavedResult, name: str, point: Floats, screen: Floats) -> Floats:
    """Mark a room's coldest point, and return where its label stands."""
    room, half = saved.room(name), stage.picture.camera.parallel_scale
    away = screen @ normals_at(saved.surface(name), point, 0.03 * half).sum(axis=0)
    away = away / np.linalg.norm(away) if np.linalg.norm(away) > 0.05 else np.array([0.8, -0.6])
    right, up = screen @ (point - stage.picture.camera.focal_point) / half
    if abs(right + 0.45 * away[0]) + 0.016 * stage.size > stage.aspect:  # The label would leave the picture.
        away = np.array([-np.sign(right), np.copysign(1, away[1])]) / np.sqrt(2)
    if abs(up + 0.35 * away[1]) > 1:
        away = np.array([away[0] or np.copysign(0.7, -right), -away[1]])
    lines = [plain(name)[:30]] * (len(saved.heated) != 1) + [f"θsi,min = {_degrees(room['min_temperature'], 2)}"]
    lines += [] if room["f_rsi"] is None else [f"fRsi = {room['f_rsi']:.3f}"]
    stage.callout("\n".join(lines), point, away, _MARK)
    return np.asarray(point + 0.3 * half * away @ screen)


def _name_airs(stage: Stage, saved: SavedResult, taken: list[Floats]) -> None:
    """Put the name of each environment of a 2D result into its air, where there is most room."""
    from scipy.spatial import KDTree

    half, centre = stage.picture.camera.parallel_scale, np.array(stage.picture.camera.focal_point)
    edge = KDTree(saved.body.surface_mesh().smooth().points)
    for name in saved.environments:
        surface = saved.surface(name)
        normals = np.repeat(surface.normals / surface.sizes[:, None], 3, axis=0)
        places = (np.array([[0.8, 0.2], [0.5, 0.5], [0.2, 0.8]]) @ surface.corners).reshape(
            -1, 3
        ) + 0.05 * half * normals
        reach = places + normals * half * [0.15, 0.05, 0]
        free = np.minimum(edge.query(reach)[0] / np.linalg.norm(reach - places + 0.05 * half * normals, axis=1), 0.95)
        apart = np.linalg.norm(reach[:, None] - taken, axis=2).min(axis=1) / half
        within = (np.abs(reach - centre)[:, :2] < half * np.array([stage.aspect - 0.15, 0.8])).all(axis=1)
        good = within & (free > 0.6) & (apart > 0.35)
        text = f"{plain(name)[:30]}\n{_degrees(saved.room(name)['temperature'])}"
        for best in np.flatnonzero(good)[np.argsort(-(3 * free + np.minimum(apart, 0.6) - 0.1 * apart)[good])]:
            if not stage.box_of(text, places[best], normals[best], 0).dwithin(stage.taken, 18):
                stage.label(text, places[best], normals[best], AIR[saved.room(name)["kind"]])
                taken.append(reach[best])
                break
