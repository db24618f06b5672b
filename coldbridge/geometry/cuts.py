"""The cuts of a 2D model: its straight adiabatic edges, with the layers on them and the flanks behind them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge.geometry.boundaries import Boundary
from coldbridge.geometry.detail import RANK
from coldbridge.geometry.fills import Material
from coldbridge.geometry.layout import Layout
from coldbridge.geometry.model import Model
from coldbridge.geometry.options import Flank
from coldbridge.geometry.shapes import show
from coldbridge.geometry.skin import ANGLE, NEAR

Layers = tuple[tuple[Material, float], ...]


def resistance_of(layers: Layers) -> float:
    """Σ d/λ."""
    return sum(thickness / material.conductivity for material, thickness in layers)


def cross(a: Floats, b: Floats) -> float:
    """The sine of the angle from one unit vector of the plane to another."""
    return float(a[0] * b[1] - a[1] * b[0])


@dataclass(frozen=True, eq=False)
class Cut:
    """A straight adiabatic stretch of the boundary. Index 0 is its start and 1 its end; the solid lies on its left.

    Attributes:
        ends: (2, 2) its two ends.
        edges: The layout's edges along it.
        layers: From its start to its end.
        faces: What the faces at its ends see; None where that is another cut.
        face_edges: The layout's edge of each of those faces.
        square: Whether each of those faces runs back at right angles.
        length: How far the cross-section stays as it is on the cut, with what its faces see.
        shape_length: How far its shape and materials alone do.
        loop: Cuts with the same number lie on one loop of the boundary, in the order of the list that holds them.
    """

    ends: Floats
    edges: tuple[int, ...]
    layers: Layers
    faces: tuple[Boundary | None, Boundary | None]
    face_edges: tuple[int, int]
    square: tuple[bool, bool]
    length: float
    shape_length: float
    symmetric: bool
    loop: int

    @property
    def thickness(self) -> float:
        """The distance between its ends."""
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @property
    def middle(self) -> Floats:
        """The point between its ends."""
        return np.asarray(self.ends.mean(axis=0))

    @property
    def inward(self) -> Floats:
        """The unit vector from the cut into the solid."""
        dx, dy = (self.ends[1] - self.ends[0]) / self.thickness
        return np.array([-dy, dx])

    @property
    def sides(self) -> tuple[Boundary, ...]:
        """Both faces, if this cuts a flank: an element with air on both sides, at right angles. Otherwise nothing."""
        first, second = self.faces
        return (first, second) if first and second and all(self.square) else ()

    @property
    def separates(self) -> bool:
        """Whether this cuts a flank between two different environments."""
        return len({side.environment for side in self.sides}) == 2

    @property
    def ranks(self) -> tuple[int, ...]:
        """How warm each of a flank's sides is meant to be."""
        return tuple(RANK[side.environment.kind] for side in self.sides)

    @property
    def warm(self) -> int:
        """Which end of a flank lies on its warmer side. Between equals the names decide."""
        keys = [(-rank, side.environment.name) for rank, side in zip(self.ranks, self.sides, strict=True)]
        return keys.index(min(keys))

    @property
    def U(self) -> float:
        """Of a flank, from its layers and the model's own surface resistances."""
        return 1 / (resistance_of(self.layers) + sum(side.resistance for side in self.sides))

    def holds(self, point: Floats) -> bool:
        """Whether a point lies in the flank."""
        offset, slack = point - self.ends[0], 100 * NEAR
        across, along = -cross(self.inward, offset), float(offset @ self.inward)
        return -slack <= across <= self.thickness + slack and -slack <= along <= self.length + slack


def plane_of(model: Model) -> Layout:
    """The layout of a model that is known to be 2D."""
    if model.layout is None:
        raise TypeError("A 3D model has no layout.")
    return model.layout


def find_cuts(model: Model) -> list[Cut]:
    """The cuts of a 2D model, loop by loop and in order along each loop."""
    layout = plane_of(model)
    ends = layout.points[layout.edges]
    sizes = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    directions = (ends[:, 1] - ends[:, 0]) / sizes[:, None]
    segments = layout.points[np.concatenate([np.c_[loop, np.roll(loop, -1)] for f in layout.loops for loop in f])]
    cuts = []
    for number, loop in enumerate(_loops(layout, directions)):
        runs = _runs(loop, model, directions)
        for index, run in enumerate(runs):
            if model.edge_boundary[run[0]]:
                continue
            before, after = runs[index - 1], runs[(index + 1) % len(runs)]
            line = np.array([ends[run[0], 0], ends[run[-1], 1]])
            along = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
            turns = cross(directions[before[-1]], along), cross(along, directions[after[0]])
            fills = groupby(run, key=lambda edge: model.materials[model.face_material[layout.owner[edge]]])
            unchanged = _unchanged(segments, line, along)
            cuts.append(
                Cut(
                    ends=line,
                    edges=tuple(run),
                    layers=tuple((fill, round(float(sizes[list(edges)].sum()), 9)) for fill, edges in fills),
                    faces=(
                        model.boundaries[model.edge_boundary[before[-1]]],
                        model.boundaries[model.edge_boundary[after[0]]],
                    ),
                    face_edges=(before[-1], after[0]),
                    square=(turns[0] > np.cos(ANGLE), turns[1] > np.cos(ANGLE)),
                    length=float(min(sizes[before].sum(), sizes[after].sum(), unchanged)),
                    shape_length=unchanged,
                    symmetric=model.on_symmetry(line),
                    loop=number,
                )
            )
    return cuts


def _loops(layout: Layout, directions: Floats) -> list[list[int]]:
    """The boundary's edges in order. Where solids meet in a point, each keeps its own loop."""
    leaving = defaultdict(list)
    for edge, start in enumerate(layout.edges[:, 0].tolist()):
        leaving[start].append(edge)
    loops, left = [], set(range(len(layout.edges)))
    for first in range(len(layout.edges)):
        loop, edge = [], first
        while edge in left:
            left.remove(edge)
            loop.append(edge)
            onward, heading = leaving[layout.edges[edge, 1]], directions[edge]
            turns = [np.arctan2(cross(heading, directions[e]), heading @ directions[e]) for e in onward[1:] and onward]
            edge = onward[int(np.argmax(turns)) if turns else 0]
        if loop:
            loops.append(loop)
    return loops


def _runs(loop: list[int], model: Model, directions: Floats) -> list[list[int]]:
    """A loop's edges, grouped into straight stretches of one boundary condition."""

    def goes_on(first: int, edge: int) -> bool:
        straight = directions[first] @ directions[edge] > np.cos(ANGLE)
        return bool(straight and model.edge_boundary[first] == model.edge_boundary[edge])

    start = next((index for index, edge in enumerate(loop) if not goes_on(loop[index - 1], edge)), 0)
    runs: list[list[int]] = []
    for edge in loop[start:] + loop[:start]:
        if runs and goes_on(runs[-1][0], edge):
            runs[-1].append(edge)
        else:
            runs.append([edge])
    return runs


def _unchanged(segments: Floats, line: Floats, along: Floats) -> float:
    """The distance from a cut to the first edge behind it that does not run straight back."""
    width = float((line[1] - line[0]) @ along)
    across, back = (segments - line[0]) @ along, (segments - line[0]) @ [-along[1], along[0]]
    rise, spread = back[:, 1] - back[:, 0], across[:, 1] - across[:, 0]
    crossing = (
        (np.abs(spread) > ANGLE * np.abs(rise)) & (across.max(axis=1) > -NEAR) & (across.min(axis=1) < width + NEAR)
    )
    across, slope = across[crossing], rise[crossing] / spread[crossing]
    within = back[crossing, :1] + slope[:, None] * (np.clip(across, -NEAR, width + NEAR) - across[:, :1])
    behind = within[within.max(axis=1) > NEAR + ANGLE * width]
    return max(float(behind.min(initial=np.inf)), 0.0)


def layers_along(model: Model, start: Floats, direction: Floats) -> list[tuple[Material, float, float]]:
    """Each material that a ray of a 2D model crosses, with the distances at which it enters and leaves it."""
    layout = plane_of(model)
    ray = shapely.LineString([start, start + direction * np.ptp(layout.points, axis=0).sum()])
    found = []
    for polygon, material in zip(layout.polygons, model.face_material, strict=True):
        for part in shapely.get_parts(polygon.intersection(ray)):
            if part.length > NEAR:
                distances = (shapely.get_coordinates(part) - start) @ direction
                found.append((model.materials[material], float(distances.min()), float(distances.max())))
    return sorted(found, key=lambda layer: layer[1])


def overrides(model: Model, cuts: list[Cut]) -> dict[Cut, Flank]:
    """The user's override for each flank that has one."""
    found = {}
    for flank in model.detail.flanks:
        holding = [cut for cut in cuts if cut.sides and cut.holds(np.array(flank.at) - model.origin)]
        if not holding:
            places = "; ".join(model.show(cut.middle) for cut in cuts if cut.sides) or "no place"
            raise InputError(f"No flank lies at {show(flank.at)}. Give a point on its cut; flanks are cut at {places}.")
        cut = min(holding, key=lambda cut: float((np.array(flank.at) - model.origin - cut.middle) @ cut.inward))
        if cut in found:
            raise InputError(f"The flank at {show(flank.at)} is overridden twice. Put U and length in one entry.")
        found[cut] = flank
    return found
