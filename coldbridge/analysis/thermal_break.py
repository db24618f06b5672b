"""The conductivity that a plain block would need to stand for a thermal break with its bars and bearings."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge.analysis.bounded import Bounded
from coldbridge.analysis.records import ThermalBreak
from coldbridge.analysis.steady_state import TOLERANCES, of_kind, steady_state
from coldbridge.constructions.materials import Material
from coldbridge.geometry.cross_section import CrossSection
from coldbridge.geometry.envelope.profile import Course, plane_of
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import model_of

INSULATING = 0.25
"""A break is made of what conducts less than this, in W/(m·K), and joins what conducts more."""
_THICKEST, _HIGHEST = 0.4, 1.0
_MOST_STEPS = 12


def thermal_break_of(section: CrossSection, coupling: Bounded) -> ThermalBreak | None:
    """The block of insulation that members cross from one conductor to another, if the bay has just one.

    ``coupling`` is the bay's L for each metre.
    """
    found = _block(section)
    if found is None:
        return None
    material, course, (thickness, height) = found
    flat = section.model
    shape = shapely.Polygon(
        course.points(np.array([(0, 0), (thickness, 0), (thickness, height), (0, height)])) + flat.origin
    )

    @cache
    def solve(conductivity: float) -> tuple[Bounded, float]:
        block = Material(f"{material.name} as a block", conductivity)
        steady = steady_state(model_of(replace(flat.detail.paint(block, shape), flanks=())), TOLERANCES[2])
        warm, cold = of_kind(steady.model, "internal"), of_kind(steady.model, "external")
        return steady.between(warm, cold), steady.slopes(warm, cold)[block.name]

    value = _reaching(solve, material.conductivity, coupling.value, coupling.value * TOLERANCES[2])
    if value is None:
        return None
    # L rises with λ, so a block whose bounds lie wholly beside the bay's bounds the λ that is sought.
    own, slope = solve(value)
    margin = 2 * (own.upper - own.lower) + coupling.value * TOLERANCES[2]
    upper = _reaching(solve, value, coupling.upper + 2 * margin, margin)
    lower = max(value - (own.value - coupling.lower + margin) / slope, material.conductivity / 10)
    if upper is None or solve(upper)[0].lower < coupling.upper or solve(lower)[0].upper > coupling.lower:
        return None
    at = section.owner.place(section.lift(course.points(np.array([thickness, height]) / 2)))
    return ThermalBreak(material.name, at, round(thickness, 9), round(height, 9), Bounded(value, lower, upper))


def _reaching(
    solve: Callable[[float], tuple[Bounded, float]], start: float, target: float, miss: float
) -> float | None:
    """The λ at which L reaches a target, by Newton's method. L is concave in λ, so from below it never overshoots."""
    for _ in range(_MOST_STEPS):
        coupling, slope = solve(start)
        if abs(coupling - target) <= miss:
            return start
        if slope <= 0 or not 1e-3 < (start := start + (target - coupling) / slope) < 1e3:
            break
    return None


def _block(section: CrossSection) -> tuple[Material, Course, tuple[float, float]] | None:
    """Its material, a course from its corner along the members, and its size along and across that."""
    flat, model, layout = section.model, section.owner, plane_of(section.model)
    corners = (model.mesh.points[model.mesh.cells] + model.origin) @ section.frame[:2].T - flat.origin
    tree = shapely.STRtree(layout.polygons)

    def conductivities(points: Floats) -> Floats:
        found, (point, face) = np.zeros(len(points)), tree.query(shapely.points(points), "intersects")
        found[point] = flat.conductivities[flat.face_material[face]]
        return found

    around = conductivities(corners.mean(axis=1))
    crossing = (around > 0) & (around < INSULATING) & (model.conductivities[model.mesh.region] > 2 * INSULATING)
    if not crossing.any():
        return None
    low, high = corners[crossing].min(axis=(0, 1)), corners[crossing].max(axis=(0, 1))
    face = tree.query(shapely.Point(corners[crossing][0].mean(axis=0)), "intersects")[0]
    for along, across in (np.eye(2), np.eye(2)[::-1]):
        # From the middle of the members, the insulation reaches to a conductor on both sides, over the same height.
        course = Course((low + high) / 2, along, across)
        places, levels = (np.unique(each.round(10)) for each in course.local(layout.points).T)
        middles = [(each[1:] + each[:-1]) / 2 for each in (places, levels)]
        grid = np.stack(np.meshgrid(*middles, indexing="ij"), axis=-1)
        table = conductivities(course.points(grid.reshape(-1, 2))).reshape(grid.shape[:2])
        column, row = (int(np.searchsorted(each, 0.0)) - 1 for each in (places, levels))
        insulating = (table > 0) & (table < INSULATING)
        if min(column, row) < 0 or not insulating[column, row]:
            continue
        first, last = _run(insulating[:, row], column)
        if first == 0 or last == len(table):
            continue
        between = np.asarray(
            insulating[first:last].all(axis=0) & (table[[first - 1, last]] > 2 * INSULATING).all(axis=0)
        )
        bottom, top = _run(between, row)
        size, reach = (places[last] - places[first], levels[top] - levels[bottom]), (high - low) @ across / 2
        covers = levels[bottom] - NEAR <= -reach and reach <= levels[top] + NEAR
        if between[row] and covers and size[0] <= _THICKEST and size[1] <= _HIGHEST:
            start = course.points(np.array([places[first], levels[bottom]]))
            return (
                flat.materials[flat.face_material[face]],
                Course(start, along, across),
                (float(size[0]), float(size[1])),
            )
    return None


def _run(flags: np.ndarray, index: int) -> tuple[int, int]:
    """The ends of the stretch of true flags round an index."""
    false = np.flatnonzero(~flags)
    return int(false[false < index].max(initial=-1)) + 1, int(false[false > index].min(initial=len(flags)))
