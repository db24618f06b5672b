"""Small problems with exact solutions, given to the solver directly."""

import itertools
import math

import numpy as np
import shapely

import coldbridge as cb
from coldbridge.analysis.refine import converge
from coldbridge.analysis.steady_state import coefficients_of
from coldbridge.fem import Mesh
from coldbridge.fem.adapt import refined
from coldbridge.fem.approximation import Approximation, Task
from coldbridge.fem.space import Space
from coldbridge.geometry.model.model import model_of

WARM, COLD = cb.Environment("warm", "internal", 1, resistance=0), cb.Environment("cold", "external", 0, resistance=0)
ROOM = cb.Environment("room", "internal", 1, resistance=0.13)
AIR = cb.Environment("air", "external", 0, resistance=0.04)
UNIT = cb.Material("unit", 1)
box = shapely.box


def checkerboard(contrast):
    """Keller's duality gives L = √(λ₁λ₂)."""
    other = cb.Material("other", contrast)
    squares = [(UNIT, box(0, 0, 2, 2)), (other, box(0, 0, 1, 1)), (other, box(1, 1, 2, 2))]
    return [(WARM, box(-1, 0, 0, 2)), (COLD, box(2, 0, 3, 2)), *squares], math.sqrt(contrast)


def half_open():
    """A square with four marks a quarter turn apart, held between the first two and the last two.

    The conjugate problem has conductance 1 / L, and is the same one turned. So L = 1.
    """
    warm = shapely.union_all([box(-1, 0.3, 0, 2), box(-1, 1, 0.3, 2)])
    cold = shapely.union_all([box(1, -1, 2, 0.7), box(0.7, -1, 2, 0)])
    return [(WARM, warm), (COLD, cold), (UNIT, box(0, 0, 1, 1))], 1.0


def wall(layers):
    """A metre of layers (λ, d) between two surface resistances."""
    levels = [0, *itertools.accumulate(thickness for _, thickness in layers)]
    regions = [(ROOM, box(-1, 0, 0, 1)), (AIR, box(levels[-1], 0, levels[-1] + 1, 1))]
    for index, (conductivity, _) in enumerate(layers):
        regions.append((cb.Material(f"layer {index}", conductivity), box(levels[index], 0, levels[index + 1], 1)))
    return regions, 1 / (0.17 + sum(thickness / conductivity for conductivity, thickness in layers))


def extruded(regions):
    """One metre of a 2D problem, which has the same L."""
    return [(fill, cb.Prism(shape, 0, 1)) for fill, shape in regions]


def run(regions, tolerance=1e-3, *, temperatures=None, probes=(), **options):
    """The model and its converged solution."""
    model = model_of(regions if isinstance(regions, cb.Detail) else cb.Detail(regions))
    given = temperatures or [air.temperature for air in model.environments]
    heat = coefficients_of(model)
    return model, converge(model.mesh, heat, None, tolerance=tolerance, temperatures=given, probes=probes, **options)


def steps(regions, count, *, grid=True, share=0.3):
    """The solution on each of some meshes."""
    model = model_of(cb.Detail(regions))
    first, heat = model.mesh, coefficients_of(model)
    mesh = Mesh(first.points, first.cells, first.region, first.facets, first.patch, first.grid if grid else None)
    nowhere = np.empty((0, mesh.dimension))
    for _ in range(count):
        solved = Approximation(Task(heat, None, np.arange(float(heat.sides)), nowhere), Space(mesh, 3), 1e-6)
        yield solved
        mesh = refined(solved.errors(1, nowhere), share)


def holds(found, exact):
    """Whether the bounds of a solution hold an exact L."""
    return -found.lower[0, 1] <= exact <= -found.upper[0, 1]
