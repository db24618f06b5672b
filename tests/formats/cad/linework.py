"""A floor edge as draughtsmen draw it, all on layer 0. Lengths are in mm."""

import math
from itertools import pairwise

import numpy as np
import shapely
from ezdxf.render import hatching
from formats.cad.samples import box

WOOL, UPPER, LOWER, SLAB = (0, -800, 140, 1000), (140, 200, 380, 1000), (140, -800, 380, 0), (140, 0, 1200, 200)
AREAS = {"insulation": 140 * 1800, "brick": 2 * 240 * 800, "concrete": 1060 * 200}
"""Exact, between the drawn ends."""


def line(sheet, *points, **more):
    sheet.lines("0", list(points), close=False, **more)


def outlines(sheet, ends="closed"):
    """The ends of the flanks are "closed", "open", "ragged", "dashed" or "break"."""
    more = iter([0, 35, 60, 0, 80, 15, 0, 45] if ends == "ragged" else [0] * 8)
    line(sheet, (0, -800 - next(more)), (0, 1000 + next(more)))
    line(sheet, (140, -800 - next(more)), (140, 1000 + next(more)))
    line(sheet, (380, 200), (380, 1000 + next(more) * 0))
    line(sheet, (380, 0), (380, -800 - next(more)))
    for y in (0, 200):
        line(sheet, (140, y), (1200 + next(more), y))
    for start, end in (((0, 1000), (380, 1000)), ((0, -800), (380, -800)), ((1200, 0), (1200, 200))):
        start, step = complex(*start), complex(*end) - complex(*start)
        unit = step / abs(step)
        places = {"closed": [0, abs(step)], "dashed": [-30, abs(step) + 30]}.get(ends, [])
        if ends == "break":
            at = 0.6 * abs(step)
            places = [-40, at, at + 10 + 30j, at + 25 - 30j, at + 35, abs(step) + 40]
        points = [((start + place * unit).real, (start + place * unit).imag) for place in places]
        line(sheet, *points, **({"linetype": "DASHDOT"} if ends == "dashed" else {}))


def hatch(sheet, corners, angle, pitch, shift=0.0):
    area, along = shapely.box(*corners), np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
    for offset in np.arange(-3000, 3000, pitch) + shift + 7:
        middle = offset * np.array([-along[1], along[0]])
        stroke = shapely.LineString([middle - 5000 * along, middle + 5000 * along]).intersection(area)
        if stroke.length > 1:
            line(sheet, *stroke.coords)


def exploded(sheet, corners, pattern, scale):
    """One of CAD's own patterns, as the lines that exploding it leaves."""
    entity = sheet.hatch("0", box(*corners))
    entity.set_pattern_fill(pattern, scale=scale)
    for start, end in hatching.hatch_entity(entity):
        line(sheet, tuple(start)[:2], tuple(end)[:2])
    sheet.space.delete_entity(entity)


def zigzag(sheet, corners, pitch, *, loose, inset=0):
    left, bottom, right, top = corners
    points = [((left + inset, right - inset)[k % 2], y) for k, y in enumerate(np.arange(bottom, top + 1, pitch))]
    (sheet.lines if loose else sheet.outline)("0", points, close=False)


def loops(sheet, corners, *, loose):
    """Half circles at either face, joined by lines that lean back."""
    left, bottom, right, top = corners
    radius, rows = 25, []
    for k, y in enumerate(np.arange(bottom + 25, top - 24, 25)):
        x = (left + radius, right - radius)[k % 2]
        rows += [(x, y - radius, (-1, 1)[k % 2]), (x, y + radius, 0)]
    whole = sheet.outline("0", rows, close=False)
    if loose:
        whole.explode()


def stipple(sheet, corners, seed=0):
    random = np.random.default_rng(seed)
    for x, y in random.uniform(np.add(corners[:2], 15), np.subtract(corners[2:], 15), (60, 2)):
        if random.random() < 0.5:
            sheet.space.add_circle((x, y), 0.8)
        else:
            turns = random.uniform(0, 6) + np.array([0, 2, 4.3])
            sheet.lines("0", np.c_[x + 7 * np.cos(turns), y + 7 * np.sin(turns)].tolist())


def leader(sheet, text, tip, tail, head="solid"):
    """With the head "solid", "open", "dot", "none", or "entity" for CAD's own leader."""
    way = -1 if tail[0] < tip[0] else 1
    points = [tip, tail, (tail[0] + 60 * way, tail[1])]
    sheet.space.add_text(text, height=25).set_placement(
        (points[-1][0] + (10 if way > 0 else -19 * len(text)), tail[1] - 12)
    )
    if head == "entity":
        sheet.space.add_leader(points)
        return
    line(sheet, *points)
    back = complex(*tail) - complex(*tip)
    barbs = [complex(*tip) + 25 * back / abs(back) * np.exp(turn) for turn in (0.2j, -0.2j)]
    corners = [(barbs[0].real, barbs[0].imag), tip, (barbs[1].real, barbs[1].imag)]
    if head == "solid":
        sheet.space.add_solid(corners)
    elif head == "open":
        line(sheet, *corners)
    elif head == "dot":
        sheet.space.add_circle(tip, 5)


def dimensions(sheet, xs, start, y):
    """A chain with ticks, whose extension lines touch the outline."""
    line(sheet, (xs[0] - 20, y), (xs[-1] + 20, y))
    for x in xs:
        line(sheet, (x, start), (x, y + math.copysign(20, y - start)))
        line(sheet, (x - 10, y - 10), (x + 10, y + 10))
    for left, right in pairwise(xs):
        sheet.space.add_text(str(right - left), height=25).set_placement(((left + right) / 2 - 25, y + 10))
