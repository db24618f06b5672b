"""A field carried from one grid of boxes to another, for iteration to start from."""

import math

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.simplices import Grid
from coldbridge.fem.field import Field
from coldbridge.fem.space import Space

_EMPTIEST = 30
"""A lattice with more points than this for each node would take more memory than the solver."""


def carried(field: Field, space: Space) -> Floats | None:
    """(nodes, sides) its values in a space of the same solid and degree. None unless both are grids of boxes.

    Their nodes lie on lattices, which are interpolated one axis at a time.
    """
    old, new, degree = field.mesh.grid, space.mesh.grid, space.degree
    if old is None or new is None or not space.mesh.boxes or math.prod(_shape(new, degree)) > _EMPTIEST * space.size:
        return None
    values = np.zeros((*_shape(old, degree), field.values.shape[1]))
    values.reshape(-1, values.shape[3])[_places(field.space, old)] = field.values
    for coarse, fine in zip(old.points, new.points, strict=True):
        values = np.tensordot(values, _interpolation(coarse[:, 0], fine[:, 0], degree), (0, 1))
    return np.asarray(values.reshape(len(values), -1)[:, _places(space, new)].T)


def _shape(grid: Grid, degree: int) -> list[int]:
    return [degree * len(cells) + 1 for cells in grid.cells]


def _places(space: Space, grid: Grid) -> Ints:
    """Of each node in the lattice."""
    corners = np.ravel_multi_index(grid.index(slice(None)), _shape(grid, space.degree))
    places = np.empty(space.size, dtype=np.int64)
    places[space.dofs] = np.rint(corners[space.mesh.ordered] @ space.shape.nodes.T * space.degree)
    return places


def _interpolation(coarse: Floats, fine: Floats, degree: int) -> Floats:
    """(fine nodes, coarse nodes) along one axis, from the points of both."""
    nodes = np.interp(np.arange(degree * (len(fine) - 1) + 1) / degree, np.arange(len(fine)), fine)
    interval = np.clip(np.searchsorted(coarse, nodes) - 1, 0, len(coarse) - 2)
    shares = (nodes - coarse[interval]) / np.diff(coarse)[interval]
    weights = np.vander(shares, degree + 1) @ np.linalg.inv(np.vander(np.linspace(0, 1, degree + 1)))
    matrix = np.zeros((len(nodes), degree * (len(coarse) - 1) + 1))
    np.put_along_axis(matrix, degree * interval[:, None] + np.arange(degree + 1), weights, axis=1)
    return matrix
