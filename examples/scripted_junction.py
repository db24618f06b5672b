"""A balcony slab through an insulated wall, drawn in Python. Lengths are in metres."""

from shapely import box

import coldbridge as cb

detail = cb.Detail(
    [
        (cb.Environment("outside", "external", -20), box(-2.1, -1.5, 0, 1.7)),
        (cb.Environment("inside", "internal", 20), box(0, -1.5, 1.5, 1.7)),
        (cb.Material("EPS", 0.036), box(-0.415, -1.5, -0.265, 1.7)),
        (cb.Material("brick", 0.77), box(-0.265, -1.5, -0.015, 1.7)),
        (cb.Material("plaster", 0.4), box(-0.015, -1.5, 0, 1.7)),
        (cb.Material("concrete", 2.3), box(-1.915, 0, 1.5, 0.2)),
    ],
    name="Balcony",
)
result = cb.solve(detail)
print("psi, external:", result.psi.external, "W/(m K)")
print("f_Rsi:", round(result.f_rsi, 3))
