"""Polynomials on the reference cell."""

import itertools
from functools import cache

import numpy as np

from coldbridge._base.arrays import Floats, Ints


@cache
def powers(dimension: int, degree: int) -> Ints:
    """The exponents of all monomials up to a degree, lowest first."""
    every = (p for p in itertools.product(range(degree + 1), repeat=dimension) if sum(p) <= degree)
    return np.array(sorted(every, key=sum), dtype=np.int64)


def monomials(points: Floats, degree: int, along: int | None = None) -> Floats:
    """(..., monomials) their values at points (..., d), or their derivatives along a coordinate."""
    exponents = powers(points.shape[-1], degree)
    values = np.ones(len(exponents)) if along is None else exponents[:, along].astype(float)
    for axis in range(points.shape[-1]):
        table = np.stack([(points[..., axis] - 0.25) ** n for n in range(degree + 1)], axis=-1)
        values = values * table[..., exponents[:, axis] - (axis == along)]
    return values


def corners(dimension: int) -> Floats:
    """The vertices of the reference cell."""
    return np.eye(dimension + 1)[:, 1:]
