"""ψ of a balcony for three thicknesses of insulation, and the thickness at which a corner reaches f_Rsi = 0.85."""

import coldbridge as cb

plaster, brick, eps = cb.Material("plaster", 0.4), cb.Material("brick", 0.77), cb.Material("EPS", 0.036)
slab = cb.Construction([(cb.Material("concrete", 2.3), 0.20)])


def wall(thickness):
    return cb.Construction([(plaster, 0.015), (brick, 0.25), (eps, thickness)])


def balcony(thickness):
    return cb.catalog.balcony(wall(thickness), slab, projection=1.5)


def corner(thickness):
    return cb.catalog.outer_corner(wall(thickness))


table = cb.sweep(balcony, {"thickness": [0.10, 0.15, 0.20]})
for row in table:
    print(f"Balcony, {row['thickness']:.2f} m: psi = {row['psi.external.value']:.3f} W/(m K), {row['status']}")

found = cb.find(corner, "thickness", (0.02, 0.30), "f_rsi", 0.85)
print(f"The corner reaches f_Rsi = {found.reached:.3f} with {found.value:.3f} m.")
