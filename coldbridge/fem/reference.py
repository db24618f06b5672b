"""scikit-fem's elements on the reference cell, boiled down to the tensors that assembly contracts with each Jacobian.

Polynomials are written in a basis that is orthonormal in the mean over the cell or face, lowest degrees first. Every
energy is then a sum of squares, which loses no digits on thin cells.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.simplices import face_corners
from coldbridge.fem.elements import ELEMENTS
from coldbridge.fem.polynomials import corners, monomials, powers


@cache
def rule(dimension: int) -> tuple[Floats, Floats]:
    """Points and positive weights for the mean over the reference cell, exact up to degree 9."""
    line, weight = np.polynomial.legendre.leggauss(6)
    line = (line + 1) / 2
    points, weights = np.zeros((1, 0)), np.ones(1)
    for done in range(dimension):
        points = np.vstack([np.c_[points * (1 - x), np.full(len(points), x)] for x in line])
        weights = np.outer(weight * (1 - line) ** done, weights).ravel()
    return points, weights / weights.sum()


def rule_towards(dimension: int, corner: int) -> tuple[Floats, Floats]:
    """The rule in barycentric coordinates, collapsed into one corner. It is exact along the rays from there too."""
    points, weights = rule(dimension)
    return np.roll(np.c_[1 - points.sum(axis=1), points], corner + 1, axis=1), weights


@cache
def _orthonormal(dimension: int, degree: int) -> Floats:
    points, weights = rule(dimension)
    triangle = np.linalg.qr(np.sqrt(weights)[:, None] * monomials(points, degree), mode="r")
    return np.asarray(np.linalg.inv(triangle * np.sign(np.diag(triangle))[:, None]), dtype=float)


def modes(points: Floats, degree: int, along: int | None = None) -> Floats:
    """The orthonormal polynomials at points, or their derivatives. The first is 1."""
    return monomials(points, degree, along) @ _orthonormal(points.shape[-1], degree)


def _moments(dimension: int, degree: int, values: Floats) -> Floats:
    """The coefficients in `modes` of functions given at the points of the rule."""
    points, weights = rule(dimension)
    return np.asarray((modes(points, degree).T * weights) @ values)


def _on_faces(dimension: int) -> Floats:
    """(faces, points, d) the rule's points on each face."""
    points = rule(dimension - 1)[0]
    return np.asarray(np.c_[1 - points.sum(axis=1), points] @ corners(dimension)[face_corners(dimension + 1)])


@cache
def derivatives(dimension: int, degree: int) -> Floats:
    """(d, modes, modes) differentiation along each reference coordinate."""
    points = rule(dimension)[0]
    return np.array([_moments(dimension, degree, modes(points, degree, axis)) for axis in range(dimension)])


@dataclass(frozen=True, eq=False)
class Lagrange:
    """A continuous element.

    Attributes:
        element: scikit-fem's.
        nodes: (n, d + 1) barycentric coordinates of its degrees of freedom.
        values: (modes, n) its shape functions.
        gradients: (d, modes of one degree less, n) their derivatives.
        traces: (faces, modes of a face, n) their values on each face.
        stiffness: (d · d, n · n) the means of products of derivatives.
    """

    element: Any
    degree: int
    nodes: Floats
    values: Floats
    gradients: Floats
    traces: Floats
    stiffness: Floats

    def at(self, shares: Floats) -> Floats:
        """(..., n) the shape functions at barycentric coordinates."""
        return modes(shares[..., 1:], self.degree) @ self.values


@cache
def lagrange(dimension: int, degree: int) -> Lagrange:
    """The element of a degree from 1 to 3."""
    element = ELEMENTS[dimension][degree - 1]()
    count = len(element.doflocs)

    def shapes(points: Floats) -> Floats:
        return np.array([element.lbasis(points.T, i)[0] for i in range(count)]).T

    values = _moments(dimension, degree, shapes(rule(dimension)[0]))
    gradients = (derivatives(dimension, degree) @ values)[:, : len(powers(dimension, degree - 1))]
    nodes = np.rint(degree * np.c_[1 - element.doflocs.sum(axis=1), element.doflocs]) / degree
    traces = np.array([_moments(dimension - 1, degree, shapes(points)) for points in _on_faces(dimension)])
    traces *= (nodes.T == 0)[:, None]
    stiffness = np.einsum("ami,bmj->abij", gradients, gradients).reshape(dimension**2, -1)
    return Lagrange(element, degree, nodes, values, gradients, traces, stiffness)


@dataclass(frozen=True, eq=False)
class Solenoidal:
    """The polynomial vector fields without divergence. On a cell each is Σ values[a] · span[a] / volume.

    Attributes:
        values: (d, modes, n).
        outflows: (faces · modes of a face, n) the integrals of the outward flux against the modes of each face.
        mass: (d · d, n · n) the means of products of components.
    """

    values: Floats
    outflows: Floats
    mass: Floats


@cache
def solenoidal(dimension: int, degree: int) -> Solenoidal:
    """The fields up to a degree."""
    divergence = np.hstack(list(derivatives(dimension, degree)))
    rank = math.comb(degree - 1 + dimension, dimension)
    values = np.linalg.svd(divergence)[2][rank:].T.reshape(dimension, len(divergence), -1)
    # A face's normal times its area is −d · volume times the gradient of the opposite barycentric coordinate.
    normals = dimension * np.vstack([np.ones(dimension), -np.eye(dimension)])
    outflows = [
        _moments(dimension - 1, degree, modes(points, degree) @ np.tensordot(normal, values, 1))
        for normal, points in zip(normals, _on_faces(dimension), strict=True)
    ]
    mass = np.einsum("ami,bmj->abij", values, values).reshape(dimension**2, -1)
    return Solenoidal(values, np.vstack(outflows), mass)
