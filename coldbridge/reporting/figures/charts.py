"""Graphs: their common parts, the convergence of a solve, and the layers of a construction."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from coldbridge.analysis.records import Convergence
from coldbridge.reporting.figures import style
from coldbridge.reporting.figures.dimensions import spread
from coldbridge.reporting.languages import Language, Text
from coldbridge.standards.iso13788 import saturation_pressure


def graph(figure: Figure, place: Sequence[float], across: Text, up: Text) -> Any:
    """Axes with a grid and their labels, at a left, bottom, width and height in points."""
    axes = style.axes_at(figure, *place)
    axes.grid(axis="y")
    axes.set_axisbelow(True)
    axes.xaxis.label.set(**style.with_subscripts(across))
    axes.yaxis.label.set(**style.with_subscripts(up))
    return axes


def _ticks(dimensioning: Any, words: Language) -> None:
    low, high = sorted(dimensioning.get_view_interval())
    ticks = [tick for tick in MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= tick <= high]
    dimensioning.set_ticks(ticks, [words.trimmed(tick, 8) for tick in ticks])


def numbered(axes: Any, words: Language) -> None:
    """Round numbers on both axes, in the language's writing. Call it once the limits are final."""
    _ticks(axes.xaxis, words)
    _ticks(axes.yaxis, words)


def second_scale(axes: Any, label: Text, zero: float, unit: float, words: Language) -> None:
    """A scale on the right for (y − zero)/unit."""
    twin = axes.twinx()
    twin.set_ylim((np.array(axes.get_ylim()) - zero) / unit)
    twin.tick_params(labelsize=style.SMALL, length=2.5, width=0.5, pad=2, color=style.GREY, labelcolor=style.GREY)
    twin.yaxis.label.set(**style.with_subscripts(label))
    _ticks(twin.yaxis, words)


def stations(axes: Any, places: Sequence[float], names: Sequence[str], width: float, *, ruled: bool = True) -> None:
    """Names above places on a graph that is ``width`` points wide, moved apart where they would meet."""
    low, high = axes.get_xlim()
    point = (high - low) / width
    widths = np.array([style.width_of(name) + 3.5 for name in names]) * point
    spots = spread(np.array(places), widths, low - 8 * point, high + 8 * point)
    frame = axes.get_xaxis_transform()
    for place, spot, name in zip(places, spots, names, strict=True):
        if ruled:
            axes.axvline(place, color=style.GREY, linewidth=0.3)
        leader = {"arrowstyle": "-", "lw": 0.3, "color": style.GREY, "shrinkA": 0, "shrinkB": 0, "relpos": (0.5, 0)}
        offset = ((spot - place) / point, 5)
        axes.annotate(name, (place, 1), offset, frame, "offset points", leader, ha="center", va="bottom")


@style.styled()
def convergence(record: Convergence, words: Language) -> Figure:
    """The width of the bracket against the unknowns, with the width that was asked for."""
    figure = style.page(300, 135)
    axes = graph(figure, (48, 28, 240, 100), words("accuracy.unknowns"), words("figure.gap"))
    steps = [step for step in record.steps if step.gap > 0]
    axes.loglog([s.unknowns for s in steps], [s.gap for s in steps], "o-", color=style.COLD, markersize=3, linewidth=1)
    axes.axhline(record.tolerance, color=style.WARM, linewidth=0.8, linestyle="--")
    axes.minorticks_off()
    rounds = np.outer(10 ** np.arange(9), [1, 2, 5]).ravel()
    low, high = axes.get_xlim()
    counts = [count for count in rounds[:: 1 if high < 150 * low else 3].tolist() if low <= count <= high]
    axes.set_xticks(counts, [words.count(count) for count in counts])
    low, high = np.log10(axes.get_ylim())
    powers = 10.0 ** np.arange(np.floor(low), np.ceil(high) + 1)[:: 1 + int((high - low) // 7)]
    axes.set_yticks(powers, [words.power(power) for power in powers])
    return figure


@style.styled()
def layers(working: Mapping[str, Any], words: Language) -> Figure:
    """The layers of a construction to scale, with the share of its resistance that lies outside each plane."""
    rows = working["layers"]
    edges = 1000 * np.cumsum([0.0, *(row["thickness"] or 0.0 for row in rows)])
    width = 300.0
    figure = style.page(width + 60, 132)
    axes = graph(figure, (44, 28, width, 84), words("figure.depth"), words("figure.factor"))
    axes.grid(False)
    axes.set(xlim=(-0.04 * edges[-1], 1.04 * edges[-1]), ylim=(0, 1))
    names = {each["name"]: each["conductivity"] for row in rows for each in row.get("parts") or [row]}
    solid = {name: value for name, value in names.items() if value}
    colours = dict(zip(solid, style.shades_of(list(solid.values())), strict=True))
    for row, start, end in zip(rows, edges, edges[1:], strict=False):
        parts = row.get("parts") or [{"name": row["name"], "fraction": 1.0}]
        heights = np.cumsum([0.0, *(part["fraction"] for part in parts)])
        for part, low, high in zip(parts, heights, heights[1:], strict=False):
            colour = style.CAVITIES[0] if row["kind"] == "air" else colours.get(part["name"], style.PALE)
            axes.axvspan(start, end, low, high, fc=colour, ec=style.INK, lw=0.35, alpha=0.35 if row["R"] is None else 1)
    stations(axes, (edges[1:] + edges[:-1]) / 2, [str(n + 1) for n in range(len(rows))], width, ruled=False)
    counted = [row["R"] for row in rows if row["R"] is not None]
    passed = np.cumsum([working["R_si"], *counted])
    factors = 1 - passed / (passed[-1] + working["cases"][-1]["R_se"])
    along = edges[: len(passed)]
    ends = np.r_[along[0] - 0.03 * edges[-1], along, along[-1] + 0.03 * edges[-1]]
    axes.plot(ends, np.r_[1, factors, 0], color=style.WARM, linewidth=1.3, clip_on=False, zorder=4)
    numbered(axes, words)
    return figure


@style.styled()
def pressures(working: Mapping[str, Any], words: Language) -> Figure:
    """The vapour pressure and the saturation pressure at the planes of a Glaser calculation."""
    planes = working["profile"]["planes"]
    faces = np.cumsum([0.0, *(layer["R"] for layer in working["layers"])])
    temperatures = np.array([plane["temperature"] for plane in planes])
    # The temperature falls evenly with the resistance, so it tells where a plane lies within its layer.
    fall = temperatures[0] - temperatures
    along = faces[-1] * (fall / fall[-1] if fall[-1] else np.linspace(0, 1, len(planes)))
    width = 300.0
    figure = style.page(width + 60, 150)
    axes = graph(figure, (48, 28, width, 102), words("figure.resistance"), Text.of("p, Pa"))
    saturated = [saturation_pressure(each) for each in np.linspace(temperatures[0], temperatures[-1], 80)]
    axes.plot(np.linspace(0, faces[-1], 80), saturated, color=style.WARM, linewidth=1.2)
    axes.plot(along, [plane["pressure"] for plane in planes], color=style.COLD, linewidth=1.2)
    for face in faces:
        axes.axvline(face, color=style.GREY, linewidth=0.3)
    axes.set_ylim(bottom=0)
    middles = (faces[1:] + faces[:-1]) / 2
    stations(axes, middles, [str(number + 1) for number in range(len(middles))], width, ruled=False)
    numbered(axes, words)
    return figure
