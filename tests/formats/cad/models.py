"""CAD models that the tests generate. Lengths are in mm."""

import re
from pathlib import Path

import numpy as np

from coldbridge.geometry.detail.shapes import as_prism
from coldbridge.geometry.meshing.session import gmsh_model


def write(path, build, names=(), options=None):
    """Save what ``build(gmsh)`` makes. The solids of a STEP file get the names, in order."""
    _write_millimetres(path)
    with gmsh_model(options or {}) as gmsh:
        build(gmsh)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))
    if names:
        waiting = iter(["Detail", *names] if len(names) > 1 else names)
        pattern = r"PRODUCT\('Open CASCADE[^']*',\s*'[^']*'"
        path.write_text(re.sub(pattern, lambda _: "PRODUCT('{0}','{0}'".format(next(waiting)), path.read_text()))
    return path


def _write_millimetres(path):
    """OpenCASCADE keeps the unit of its last reading in this process, and writes in it. So read in millimetres."""
    with gmsh_model({"Geometry.OCCTargetUnit": "MM"}) as gmsh:
        gmsh.model.occ.addPoint(0, 0, 0)
        gmsh.model.occ.synchronize()
        gmsh.write(f"{path}.unit.step")
        gmsh.model.occ.importShapes(f"{path}.unit.step")
    Path(f"{path}.unit.step").unlink()


def boxes(*corners):
    return lambda gmsh: [gmsh.model.occ.addBox(*c[:3], *np.subtract(c[3:], c[:3])) for c in corners]


def volumes(detail):
    """The volume in mm³ of each fill's boxes and prisms, overlaps included."""
    found = {}
    for region in detail.regions:
        prism = as_prism(region.shape)
        found[region.fill.name] = found.get(region.fill.name, 0) + prism.outline.area * (prism.end - prism.start) * 1e9
    return found
