"""An outer corner, drawn in a gmsh session and solved there. Add --show to see its views in the Gmsh window."""

import sys

import gmsh

import coldbridge as cb

gmsh.initialize()
gmsh.model.add("Outer corner")
occ = gmsh.model.occ

# In millimetres: squares from the outside inwards, each with the next one cut out of it.
squares = {"eps": -415, "brick": -265, "plaster": -15, "room": 0}
tags = [occ.addRectangle(at, at, 0, 1500 - at, 1500 - at) for at in squares.values()]
occ.fragment([(2, tag) for tag in tags], [])
occ.synchronize()
for name, at in squares.items():
    surface = next(tag for _, tag in gmsh.model.getEntities(2) if gmsh.model.isInside(2, tag, [at + 1, at + 1, 0]))
    gmsh.model.addPhysicalGroup(2, [surface], name=name)

# Air is a surface, as the room is, or a group of curves.
facade = [tag for _, tag in gmsh.model.getEntities(1) if min(occ.getCenterOfMass(1, tag)[:2]) < -414]
gmsh.model.addPhysicalGroup(1, facade, name="facade")

fills = {
    "eps": cb.Material("EPS", 0.036),
    "brick": cb.Material("brick", 0.77),
    "plaster": cb.Material("plaster", 0.4),
    "room": cb.Environment("inside", "internal", 20),
    "facade": cb.Environment("outside", "external", -20),
}
result = cb.gmsh.solve(fills, unit="mm", section="plan")
print(f"psi = {result.psi.external} W/(m K), f_Rsi = {result.f_rsi:.3f}")

if "--show" in sys.argv:
    gmsh.fltk.run()
gmsh.finalize()
