"""A heating pipe in a floor over a cellar: coldbridge meshes one bay, and scikit-fem adds the pipe's heat."""

import skfem
from shapely import Point, box

import coldbridge as cb

detail = cb.Detail(
    [
        (cb.Environment("room", "internal", 20, resistance=0.1), box(0, 0.065, 0.15, 0.2)),
        (cb.Environment("cellar", "external", 5, resistance=0.17), box(0, -0.4, 0.15, -0.28)),
        (cb.Material("concrete", 2.3), box(0, -0.28, 0.15, -0.08)),
        (cb.Material("EPS", 0.036), box(0, -0.08, 0.15, 0)),
        (cb.Material("screed", 1.4), box(0, 0, 0.15, 0.065)),
        (cb.Material("pipe", 1.4), Point(0.075, 0.015).buffer(0.008)),
    ]
)
problem = cb.solve(detail).to_skfem()
matrix, loads = problem.assemble()

# 8 W for each metre of the pipe, spread over its section.
source = skfem.LinearForm(lambda v, w: v).assemble(problem.basis.with_elements("pipe"))
loads += 8 * source / source.sum()
temperature = skfem.solve(*skfem.condense(matrix, loads, x=problem.values, D=problem.fixed))

gain = skfem.Functional(lambda w: (w.surface - w.air) / w.resistance)
to_room = gain.assemble(problem.basis.boundary("room"), surface=temperature, air=20, resistance=0.1)
to_cellar = gain.assemble(problem.basis.boundary("cellar"), surface=temperature, air=5, resistance=0.17)
print(f"The room gets {to_room:.2f} W/m, and the cellar {to_cellar:.2f} W/m.")
