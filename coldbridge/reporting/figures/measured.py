"""The measuring line on a pale drawing, with each element's U and length on it and the sums under it."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from matplotlib.figure import Figure

from coldbridge._base.arrays import Floats
from coldbridge.analysis.kinds.bay import RepeatingJunction
from coldbridge.analysis.result import Result, analysis_of
from coldbridge.constructions.dimensions import System
from coldbridge.reporting.figures import style
from coldbridge.reporting.figures.drawing import CUT, Scene, scene_of
from coldbridge.reporting.figures.keys import material_colours, paler
from coldbridge.reporting.figures.panel import PAD, Margins, Panel, Spot, sheet, size_of
from coldbridge.reporting.languages import Language
from coldbridge.reporting.measuring import Data, Element, elements_of, is_weighted, leading

COLOURS: dict[System, str] = {"internal": style.WARM, "external": style.COLD}
"""The systems that are drawn. The overall internal line is the internal one with its gaps."""
_ROW, _BESIDE, _ROOM = 11.0, 2.0, 20.0
"""In points: a line of the sums, how far a line stands off its face, and the room for labels round the drawing."""


@style.styled()
def measuring_line(result: Result, scene: Scene, *, height: float = 330) -> Figure:
    """Of a 2D result, or of a bay in its cross-section."""
    data, kind, words = result.to_dict(), analysis_of(result).kind, scene.words
    frame = np.eye(2)
    if isinstance(kind, RepeatingJunction):
        scene, frame = scene_of(kind.flat.model, words), kind.section.frame[:2]
    elements = [each.seen_in(frame, scene.model.origin) for each in elements_of(data)]
    sums = list(_sums(data, elements, words))
    window, shown = _window(scene, elements), scene.slices[0]
    widest = max((style.width_of(text) for text, _ in sums), default=0) * 1.06 + 12
    figure, (panel,) = sheet(
        [window],
        [Margins(2.5 * _ROOM, _ROOM, 2.5 * _ROOM, _ROOM)],
        height=height,
        below=_ROW * (len(sums) + 0.5),
        least=min(widest, style.WIDTH),
    )
    across, up = figure.get_size_inches() * 72
    spare = (across - np.ptp(window[:, 0]) / panel.point) / 2 - PAD - 3
    panel.widen(spare, _ROOM - 3)
    colours = material_colours(scene.model)
    for index, part in shown.parts.items():
        panel.fill(part, paler(colours[index], 0.55), edge="#a3aab3", width=0.25)
    if 0 in shown.lines:
        panel.stroke(shown.lines[0], style.GREY, 0.7, linestyles=CUT)
    _draw(panel, elements, words)
    scene.name_airs(panel, shown, off=18)
    for row, (text, colour) in enumerate(reversed(sums)):
        place = (max(across - widest, 0) / 2 + 6) / across, _ROW * (row + 0.5) / up
        figure.text(*place, text, color=colour, fontsize=style.SIZE * min(across / widest, 1))
    return figure


def _window(scene: Scene, elements: Sequence[Element]) -> Floats:
    """The whole line with the junction round it. Of the soil, only what lies near."""
    lines = [line.reshape(-1, 2) for each in elements for line in each.lines.values()]
    points, bounds = np.vstack(lines or [scene.box]), scene.slices[0].bounds
    box = np.array([points.min(axis=0), points.max(axis=0)])
    near = np.clip(box + np.array([[-1], [1]]) * max(0.2 * np.ptp(box, axis=0).max(), 0.5), *bounds)
    return np.array([np.minimum(near[0], box[0]), np.maximum(near[1], box[1])])


def _draw(panel: Panel, elements: Sequence[Element], words: Language) -> None:
    labels: list[tuple[str, Floats, Floats, str]] = []
    gaps: list[tuple[Floats, Floats]] = []
    for element in elements:
        for system, colour in COLOURS.items():
            if system not in element.lines:
                continue
            away, colour = element.away(system), style.GREY if element.weight is None else colour
            for ends in element.lines[system]:
                _stretch(panel, ends, away, colour)
            text = f"{element.name}  {words.digits(element.product(system))}"
            labels.append((text, element.longest(system), away, colour))
        gaps += [(gap, element.away("internal")) for gap in element.gaps()]
    for gap, away in _joined(gaps):
        panel.line(gap + _BESIDE * panel.point * away, style.WARM, 1.0, linestyle=(0, (1, 1.2)))
        panel.reserve(shapely.LineString(gap), 3)
        text = str(words("line.gap", length=words.fixed(float(np.linalg.norm(gap[1] - gap[0])), 3)))
        labels.append((text, gap, away, style.GREY))
    # Short stretches have the least choice of place.
    for text, ends, away, colour in sorted(labels, key=lambda label: float(np.linalg.norm(np.diff(label[1], axis=0)))):
        spots = _along(panel, text, ends, away)
        if not panel.tag(text, spots, colour=colour, over_solid=True, optional=True):
            anchor = ends.mean(axis=0) + _BESIDE * panel.point * away
            spots = panel.around(text, anchor, size=style.SMALL, gaps=(7, 14, 24, 36, 52))
            spots.sort(key=lambda spot: bool((spot[0] - anchor) @ away < panel.point))
            panel.tag(text, spots, colour=colour, anchor=anchor, over_solid=True)


def _joined(gaps: Sequence[tuple[Floats, Floats]]) -> list[tuple[Floats, Floats]]:
    """Gaps, with the two halves of a floor that two elements share as one."""
    joined: list[tuple[Floats, Floats]] = []
    for gap, away in gaps:
        for index, (other, own) in enumerate(joined):
            touching = np.argwhere(np.linalg.norm(gap[:, None] - other, axis=2) < 1e-6)
            if len(touching) == 1 and np.allclose(away, own):
                joined[index] = np.array([gap[1 - touching[0, 0]], other[1 - touching[0, 1]]]), own
                break
        else:
            joined.append((gap, away))
    return joined


def _stretch(panel: Panel, ends: Floats, away: Floats, colour: str) -> None:
    step = away * panel.point
    panel.line(ends + _BESIDE * step, colour, 1.3, solid_capstyle="butt")
    panel.reserve(shapely.LineString(ends + _BESIDE * step), 1.5)
    for end in ends:
        panel.line([end - step, end + (_BESIDE + 3) * step], colour, 0.7)


def _along(panel: Panel, text: str, ends: Floats, away: Floats) -> list[Spot]:
    """Spots beside a stretch that is long enough for its label."""
    (width, height), way = size_of(text, style.SMALL, framed=True) * panel.point, ends[1] - ends[0]
    length, angle = float(np.linalg.norm(way)), 90 - (90 - np.degrees(np.arctan2(way[1], way[0])).round(3)) % 180
    shares = [share for share in (0.5, 0.35, 0.65, 0.2, 0.8) if min(share, 1 - share) * length > width / 2]
    return [(ends[0] + share * way + (height / 2 + 5 * panel.point) * away, angle) for share in shares]


def _sums(result: Data, elements: Sequence[Element], words: Language) -> Iterator[tuple[str, str]]:
    """ψ as L less each element's loss, and its colour."""
    coupling, bridge = leading(result)
    gaps = any(True for element in elements for _ in element.gaps())
    symbol = words("effective.symbol", symbol="ψ") if is_weighted(result) else "ψ"
    for system in ("internal", "overall_internal", "external") if gaps else COLOURS:
        if bridge[system]:
            losses = [loss for element in elements if (loss := element.loss(system)) is not None]
            numbers = " − ".join(words.fixed(each, 4) for each in (coupling, *losses))
            value = words.fixed(bridge[system]["value"], 3)
            yield (
                f"{symbol}, {words(f'system.{system}')} = {numbers} = {value} W/(m·K)",
                COLOURS.get(system, style.GREY),
            )
