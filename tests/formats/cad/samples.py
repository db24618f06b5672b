"""Drawings that the tests generate. Lengths are in mm."""

from collections import defaultdict
from itertools import pairwise

import ezdxf
import numpy as np
import shapely

import coldbridge as cb
from coldbridge.geometry.meshing.layout import lay_out

BRICK, EPS = cb.Material("brick", 0.77), cb.Material("eps", 0.036)
STEEL, CONCRETE = cb.Material("steel", 50), cb.Material("concrete", 2.3)
INSIDE, OUTSIDE = cb.Environment("inside", "internal", 20), cb.Environment("outside", "external", 0)
FILLS = {"brick": BRICK, "eps": EPS, "steel": STEEL, "concrete": CONCRETE}
WALL_U = 1 / (0.13 + 0.25 / 0.77 + 0.1 / 0.036 + 0.04)
"""Exact, of 100 mm of EPS outside 250 mm of brick."""


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def metres(x0, y0, x1, y1):
    return shapely.box(x0 / 1000, y0 / 1000, x1 / 1000, y1 / 1000)


def air(left=0, right=350, bottom=0, top=1000, *, behind=True):
    """Outside air up to the left face of a wall, and inside air from its right face."""
    return [
        cb.Region(OUTSIDE, metres(-100, bottom, left, top), behind=behind),
        cb.Region(INSIDE, metres(right, bottom, 500, top), behind=behind),
    ]


class Sheet:
    """A DXF file being drawn."""

    def __init__(self, folder, version="R2018", units=4):
        self.document = ezdxf.new(version, units=units)
        self.space, self.path = self.document.modelspace(), folder / "drawing.dxf"

    def outline(self, layer, points, close=True, **more):
        return self.space.add_lwpolyline(points, "xyb", close=close, dxfattribs={"layer": layer, **more})

    def lines(self, layer, points, close=True, **more):
        for start, end in pairwise([*points, *points[:close]]):
            self.space.add_line(start, end, dxfattribs={"layer": layer, **more})

    def hatch(self, layer, *rings, pattern="ANSI31"):
        hatch = self.space.add_hatch(dxfattribs={"layer": layer})
        hatch.set_pattern_fill(pattern)
        for ring in rings:
            hatch.paths.add_polyline_path(ring)
        return hatch

    def wall(self):
        self.outline("eps", box(0, 0, 100, 1000))
        self.outline("brick", box(100, 0, 350, 1000))
        return self

    def save(self, **options):
        self.document.saveas(self.path, **options)
        return self.path

    def read(self, fills=FILLS, **options):
        return cb.cad.read(self.save(), fills, **options)


def areas(detail):
    """The area of each material in mm², as the solver will see it."""
    layout, found = lay_out(detail), defaultdict(float)
    for polygon, fill in zip(layout.polygons, layout.fills, strict=True):
        found[fill.name] += polygon.area * 1e6
    return dict(found)


def faces(detail):
    """The length in mm of the boundary that faces each environment, and under None of the adiabatic part."""
    layout, found = lay_out(detail), defaultdict(float)
    for (start, end), facing in zip(layout.points[layout.edges], layout.facing, strict=True):
        found[facing and getattr(facing, "environment", facing).name] += float(np.linalg.norm(end - start)) * 1000
    return dict(found)


def notes(detail):
    return " ".join(detail.notes)
