"""The measuring line in the view of a result."""

from collections.abc import Iterator

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.points import AXES
from coldbridge.analysis.export import in_space
from coldbridge.reporting.figures.measured import COLOURS
from coldbridge.reporting.figures.style import GREY, WARM
from coldbridge.reporting.measuring import Element, elements_of
from coldbridge.reporting.views.saved import SavedResult
from coldbridge.reporting.views.stage import HEIGHT, Stage
from coldbridge.reporting.views.viewpoint import Viewpoint

_BESIDE = 7.0
"""How far a line stands off its face, in pixels."""
_TURNS = np.radians([0, 35, -35, 65, -65, 180, 145, -145])


class MeasuringLine:
    """The elements of a result that have a line: none in 3D but for a bay, and none in an older saved result."""

    def __init__(self, saved: SavedResult) -> None:
        self.saved = saved
        self.elements = [element for element in elements_of(saved.result) if element.lines]

    @property
    def points(self) -> Floats:
        """(n, 3) the ends of all stretches."""
        ends = [in_space(line.reshape(-1, line.shape[-1])) for each in self.elements for line in each.lines.values()]
        return np.vstack([np.empty((0, 3)), *ends])

    def write_key(self, stage: Stage) -> None:
        """Say in the text column what the lines are."""
        if self.elements:
            stage.write("Internal: U × length", GREY, key=("━", COLOURS["internal"]))
            stage.write("External: U × length", GREY, key=("━", COLOURS["external"]))
        if any(True for element in self.elements for _ in element.gaps()):
            stage.write("Left out of internal lengths", GREY, key=("┅", WARM))

    def draw(self, stage: Stage, screen: Floats, view: Viewpoint | None = None) -> None:
        """Draw the lines in front of all else. Those of a bay lie on its cut, or on its end that faces the viewer."""
        pixel, shift, labels = 2 * stage.picture.camera.parallel_scale / HEIGHT, self._to_front(view), []
        for element in self.elements:
            for system, colour in COLOURS.items():
                if system in element.lines:
                    away, colour = in_space(element.away(system)), GREY if element.weight is None else colour
                    step, ends = _BESIDE * pixel * away, _in_space(element.lines[system]) + shift
                    ticks = [np.array([end, end + 2 * step]) for end in ends.reshape(-1, 3)]
                    stage.overlay([*(ends + step), *ticks], colour)
                    longest = in_space(element.longest(system)) + shift + step
                    labels.append((f"{element.name}  {element.product(system)}", longest, screen @ away, colour))
            stage.overlay(list(_dots(element, pixel) + shift), WARM)
        for text, ends, away, colour in sorted(labels, key=lambda label: np.ptp(label[1], axis=0).sum()):
            place, way, reach = min(_spots(ends, away), key=lambda spot: _crowding(stage, text, *spot))
            stage.leader(text, place, way, reach, colour)

    def _to_front(self, view: Viewpoint | None) -> Floats:
        shift, bay = np.zeros(3), self.saved.result.get("repeats")
        if bay and view and self.elements:
            axis, half = AXES.index(bay["axis"]), bay["width"] / 2
            to_cut = view.origin[axis] - self.points[0, axis]
            on_cut = view.normal[axis] * np.sign(view.direction[axis]) > 0.999
            shift[axis] = np.clip(to_cut, -half, half) if on_cut else np.copysign(half, view.direction[axis])
        return shift


def _in_space(lines: Floats) -> Floats:
    return in_space(lines.reshape(-1, lines.shape[-1])).reshape(-1, 2, 3)


def _dots(element: Element, pixel: float) -> Floats:
    """(n, 2, 3) short dashes over the gaps."""
    dashes = [np.empty((0, 2, 3))]
    for gap in element.gaps():
        start, end = in_space(gap + _BESIDE * pixel * element.away("internal"))
        count = max(round(float(np.linalg.norm(end - start)) / pixel / 8), 1)
        dashes.append(start + ((np.arange(count)[:, None] + [0.3, 0.7]) / count)[..., None] * (end - start))
    return np.vstack(dashes)


def _spots(ends: Floats, away: Floats) -> Iterator[tuple[Floats, Floats, float]]:
    """A point of a stretch, a direction on the screen and a distance in pixels, the best first."""
    angle = np.arctan2(away[1], away[0])
    for turns in (_TURNS[:1], _TURNS[1:5], _TURNS[5:]):
        for reach in (14.0, 44.0, 80.0):
            for turn in angle + turns:
                for share in (0.5, 0.7, 0.3, 0.85, 0.15):
                    yield ends[0] + share * (ends[1] - ends[0]), np.array([np.cos(turn), np.sin(turn)]), reach


def _crowding(stage: Stage, text: str, place: Floats, way: Floats, reach: float) -> float:
    box, half = stage.box_of(text, place, way, reach), HEIGHT / 2
    leader = shapely.LineString([stage.on_screen(place) + each * way for each in (9, reach)]).buffer(2)
    beyond = box.difference(shapely.box(-half * stage.aspect, -half, half * stage.aspect, half)).area
    return round(float(box.union(leader).intersection(stage.taken).area + 2 * beyond), 3)
