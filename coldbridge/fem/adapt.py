"""From the error in each cell to the next mesh, several levels of refinement at a time.

Each cell is cut into as many as should bring the error of each down to one common level. At corners, where the
solution is singular, the new cells shrink geometrically instead.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import faces_of, signed_volumes, sums, twins
from coldbridge.fem.mesh.grids import Factor, Tables
from coldbridge.fem.mesh.lines import respaced
from coldbridge.fem.mesh.mesh import Mesh
from coldbridge.fem.mesh.tetrahedra import bisected
from coldbridge.fem.mesh.triangles import FREE, Triangles
from coldbridge.fem.polynomials import corners, powers
from coldbridge.fem.problem import Problem
from coldbridge.fem.reference import derivatives, modes

_ROUNDNESS = 0.02
"""Keeps free tetrahedra from being stretched more than about seven times."""


@dataclass(frozen=True, eq=False)
class Errors:
    """An estimate of the error.

    Attributes:
        inside: (columns, cells, d, modes) polynomials whose squared coefficients add up to it.
        extra: (cells,) more of it, whose place in the cell is unknown.
        order: Where the solution is smooth, it falls with twice this power of the size of the cells.
        coarsen: Whether it speaks for all that matters, so that a grid may lose points where it is small.
    """

    problem: Problem
    inside: Floats
    extra: Floats
    order: int
    coarsen: bool = False

    @property
    def mesh(self) -> Mesh:
        """The mesh that it was found on."""
        return self.problem.mesh

    @cached_property
    def by_cell(self) -> Floats:
        """(cells,)."""
        return np.asarray(np.einsum("scxm,scxm->c", self.inside, self.inside) + self.extra)

    @cached_property
    def _degree(self) -> int:
        return next(k for k in range(4) if len(powers(self.mesh.dimension, k)) == self.inside.shape[3])

    @cached_property
    def by_vertex(self) -> Floats:
        """(cells, d + 1) that of each cell, shared among its ordered vertices by its density there."""
        at = self.inside.reshape(-1, self.inside.shape[3]) @ modes(corners(self.mesh.dimension), self._degree).T
        at = at.reshape(*self.inside.shape[:3], -1)
        return _shares(np.einsum("scxv,scxv->cv", at, at) ** 2) * self.by_cell[:, None]

    @cached_property
    def _variation(self) -> Floats:
        """(cells, 3, 3) the form that gives the square of its change over a step."""
        tensor = derivatives(3, self._degree)[:, : len(powers(3, max(self._degree - 1, 0)))]
        change = np.tensordot(self.inside, tensor, (3, 2)).transpose(1, 3, 0, 2, 4)
        change = self.mesh.slopes.transpose(0, 2, 1) @ change.reshape(len(change), 3, -1)
        return np.asarray(change @ change.transpose(0, 2, 1))

    def along(self, steps: Floats) -> Floats:
        """(cells,) how much it varies over a step (cells, 3) in each."""
        return np.asarray(np.abs(np.einsum("cx,cxy,cy->c", steps, self._variation, steps)))

    @cached_property
    def metrics(self) -> Floats:
        """(points, 3, 3) forms for which a step is the longer, the more the error round that point varies over it."""
        forms = np.zeros((len(self.mesh.points), 3, 3))
        np.add.at(forms, self.mesh.ordered, (_unit(self._variation) * self.by_cell[:, None, None])[:, None])
        return np.asarray(_unit(forms) + _ROUNDNESS * np.eye(3))


def _unit(forms: Floats) -> Floats:
    return np.asarray(forms / (np.trace(forms, axis1=1, axis2=2)[:, None, None] + 1e-300))


def _shares(parts: Floats) -> Floats:
    parts = parts + 1e-300
    return np.asarray(parts / parts.sum(axis=1, keepdims=True))


def _level(errors: list[Floats], rates: list[float], share: float) -> float:
    """The error per cell at which ``share`` of the total is left, if that of n parts of a cell adds up to n^−rate."""
    top = max(float(part.max()) for part in errors)
    goal = share * sum(float(part.sum()) for part in errors) / top
    scaled, low, high = [part[part > 0] / top for part in errors], -40.0, 0.0
    for _ in range(12):
        level = math.exp(middle := (low + high) / 2)
        left = sum((e / np.maximum(e / level, 1) ** (r / (r + 1))).sum() for e, r in zip(scaled, rates, strict=True))
        low, high = (low, middle) if left > goal else (middle, high)
    return top * math.exp(low)


def refined(errors: Errors, share: float) -> Mesh:
    """A mesh that should leave about ``share`` of the errors."""
    mesh = errors.mesh
    if mesh.grid is not None:
        return _refined_grid(errors, Tables(mesh, mesh.grid), share)
    if mesh.dimension == 3:
        # The error of a cell's parts falls about as their number.
        parts = np.sqrt(np.maximum(errors.by_cell / _level([errors.by_cell], [1], share), 1))
        return bisected(mesh, np.minimum(np.log2(parts) - 0.3, 5), errors.metrics)

    wall, left = np.full(mesh.cells.shape, FREE), signed_volumes(mesh.points, mesh.ordered) < 0
    twin = twins(mesh.ordered).reshape(-1, 3)
    wall[mesh.region[twin // 3] != mesh.region[:, None]] = 0
    lowest = int(mesh.patch.min())
    wall[mesh.behind] = mesh.patch - lowest
    cells, wall, by_vertex = (np.where(left[:, None], a[:, ::-1], a) for a in (mesh.ordered, wall, errors.by_vertex))
    plane = Triangles(mesh.points, np.ascontiguousarray(cells), mesh.region, np.ascontiguousarray(wall))
    level = _level([errors.by_cell], [errors.order], share)
    _refine_plane(plane, by_vertex, errors.order, level, _contacts(errors.problem, twin))
    outer = twins(plane.cells) < 0
    return Mesh(
        plane.points, plane.cells, plane.label, faces_of(plane.cells)[outer], plane.wall.ravel()[outer] + lowest
    )


def _contacts(problem: Problem, twin: Ints) -> Floats:
    """For each point the power of the size with which the error falls, if good conductors meet there alone."""
    mesh, logs = problem.mesh, np.log(problem.conductivity)
    high, low = np.full(len(mesh.points), -np.inf), np.full(len(mesh.points), np.inf)
    np.maximum.at(high, mesh.ordered.ravel(), np.repeat(logs, 3))
    np.minimum.at(low, mesh.ordered.ravel(), np.repeat(logs, 3))
    variation = np.zeros(len(low))
    for turn in (1, 2):
        ends = np.roll(mesh.ordered, turn, axis=1)
        jumps = np.where(twin < 0, logs[:, None] - low[ends], np.abs(logs[:, None] - logs[twin // 3]) / 2)
        variation += np.bincount(ends.ravel(), jumps.ravel())
    # Round a point, log λ goes up and down by its range. What it does beyond that is a second peak: a checkerboard.
    return np.asarray(8 / np.pi * np.arctan(np.exp(-np.maximum(variation / 2 - (high - low), 0) / 2)))


def _refine_plane(plane: Triangles, by_vertex: Floats, order: int, level: float, slowest: Floats) -> None:
    """Refine triangles with errors (cells, 3) by vertex, which fall at each point with no more than ``slowest``."""
    total, bends = by_vertex.sum(axis=1, keepdims=True), plane.bends()[plane.cells]
    singular = (bends > 1e-3) & (by_vertex > 0.3 * total)
    sides = plane.points[plane.cells[:, [1, 2, 0]]] - plane.points[plane.cells]
    lengths = np.hypot(sides[..., 0], sides[..., 1])
    # The error at a corner goes with the size to the power 2π over the widest angle between walls.
    exponent = np.where(singular, np.minimum(2 * np.pi / (np.pi + bends), slowest[plane.cells]), 2 * order + 2)
    errors = np.where(singular.any(axis=1, keepdims=True), by_vertex, total)
    now = np.where(singular, np.sqrt(lengths * lengths[:, [2, 0, 1]]), lengths.max(axis=1, keepdims=True))
    wanted = errors > level
    shrink = np.clip(np.where(singular, 1.5, 1)[wanted] * (level / errors[wanted]) ** (1 / exponent[wanted]), 1e-6, 1)
    sizes = np.full(len(plane.points), np.inf)
    np.minimum.at(sizes, plane.cells[wanted], now[wanted] * shrink * 0.8)
    plane.refine(sizes, 1.1 if order > 2 else 1.5)


def _refined_grid(errors: Errors, tables: Tables, share: float) -> Mesh:
    mesh, grid = errors.mesh, tables.grid
    owners = np.repeat(grid.blocks, tables.each, axis=0).T
    variation, row = [], 0
    for points, cells, owner in zip(grid.points, grid.cells, owners, strict=True):
        steps = (points[cells] - points[np.roll(cells, 1, axis=1)]) @ grid.frame[row : row + points.shape[1]]
        row += points.shape[1]
        count = 1 if points.shape[1] == 1 else 3
        variation.append(sum(errors.along(steps[owner, k]) for k in range(count)) * points.shape[1] / count)
    shares = _shares(np.array(variation).T ** 1.3).T
    index = grid.index(mesh.ordered)
    by_vertex = []
    for cells, owner, part, at in zip(grid.cells, owners, shares, index, strict=True):
        slot = owner[:, None] * cells.shape[1] + (cells[owner, None] == at[..., None]).argmax(axis=2)
        by_vertex.append(
            sums(slot.ravel(), (errors.by_vertex * part[:, None]).ravel(), cells.size).reshape(cells.shape)
        )

    # One more cell in a factor costs a whole layer of blocks: weigh each factor's errors by that.
    totals = [part.sum(axis=1) for part in by_vertex]
    counts = [len(cells) for cells in grid.cells]
    rates = [2 * errors.order / points.shape[1] for points in grid.points]
    level = _level(totals, rates, share)
    mean = sum(counts) / len(counts)
    factors = []
    for axis, part in enumerate(by_vertex):
        own = level * min(mean / counts[axis], 2.0)
        if grid.points[axis].shape[1] == 1:
            kept = tables.corners(axis)
            singular = kept & ~tables.cuts(axis, np.flatnonzero(errors.problem.coefficients.side >= 0))
            points = respaced(
                grid.points[axis][:, 0],
                kept,
                singular,
                np.maximum(totals[axis] / own, 0 if errors.coarsen else 1),
                errors.order,
            )
            factors.append(tables.line(axis, points))
        else:
            plane = tables.triangles()
            _refine_plane(plane, part, errors.order, own, np.full(len(plane.points), 2.0))
            factors.append(Factor(plane.points, plane.cells, plane.label, plane.wall))
    return tables.mesh(factors)


def simplified(mesh: Mesh) -> Mesh:
    """The same solid without those planes of its grid across which nothing changes."""
    if mesh.grid is None:
        return mesh
    tables, factors = Tables(mesh, mesh.grid), []
    for axis, (points, cells) in enumerate(zip(mesh.grid.points, mesh.grid.cells, strict=True)):
        same: Ints = np.arange(cells.size).reshape(cells.shape)
        flat = points.shape[1] == 2
        factors.append(
            Factor(points, cells, np.arange(len(cells)), same)
            if flat
            else tables.line(axis, points[tables.corners(axis), 0])
        )
    return tables.mesh(factors)
