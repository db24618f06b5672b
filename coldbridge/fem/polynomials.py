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
    table = np.empty((degree + 1, *points.T.shape))
    table[0], table[1:] = 1, points.T - 0.25
    for power in range(2, degree + 1):
        table[power] *= table[power - 1]
    values = table[exponents[:, 0] - (along == 0), 0]
    for axis in range(1, points.shape[-1]):
        values *= table[exponents[:, axis] - (along == axis), axis]
    return np.asarray(values.T if along is None else values.T * exponents[:, along])


def corners(dimension: int) -> Floats:
    """The vertices of the reference cell."""
    return np.eye(dimension + 1)[:, 1:]
