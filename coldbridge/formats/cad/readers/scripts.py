"""The reader of Gmsh scripts. It takes their geometry, and none of their wishes for a mesh."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes
from coldbridge.formats.cad.content import Assembly, Content, Request
from coldbridge.formats.cad.planar import parts_of
from coldbridge.formats.cad.readers.bodies import brep_of
from coldbridge.formats.cad.readers.cells import needed_unit
from coldbridge.formats.cad.readers.exchange import read_shapes
from coldbridge.formats.cad.readers.groups import model_content, tags_of
from coldbridge.formats.cad.readers.topology import area_within, face_paths, flat_frame
from coldbridge.formats.cad.selection import Tag
from coldbridge.geometry.detail.shapes import SNAP
from coldbridge.geometry.meshing.session import gmsh_model

_MESHING = re.compile(
    rb'("[^"\n]*"|//[^\n]*|/\*.*?\*/)|(?<![\w.])(?:Mesh\s+\w+|(?:Refine|Recombine)Mesh|Coherence\s+Mesh|'
    rb'(?:OptimizeMesh|Save)\s+(?:"[^"\n]*"|[^;"])+|(?:SetOrder|PartitionMesh)\s+\w+|Exit|'
    rb"(?:Transfinite|Recombine)\b[^;]*|Layers\s*\{[^;]*)\s*;",
    re.DOTALL,
)
"""Texts and comments, or else a command that makes a mesh, shapes it or needs one."""
_NAMED_FILE = re.compile(rb'((?:Include|Merge|ShapeFromFile\s*\()\s*)"([^"\n]+)"')
_COARSE = {
    "MeshSizeFromPoints": 0,
    "MeshSizeFromCurvature": 24,
    "MeshSizeExtendFromBoundary": 0,
    "LcIntegrationPrecision": 1e-3,  # The built-in kernel's curvature is noisy, and a finer integral never ends.
    "MeshSizeMin": 0,
    "MeshSizeMax": 1e22,
    "MeshSizeFactor": 1,
    "MinimumCurveNodes": 3,
    "MinimumLineNodes": 2,
    "MinimumCircleNodes": 7,
    "ElementOrder": 1,
    "SubdivisionAlgorithm": 0,
    "RecombineAll": 0,
    "Algorithm": 6,
    "Algorithm3D": 1,
}


def read_geo(path: Path, request: Request) -> Content:
    """Run a script, which the user has allowed."""
    data = read_bytes(path, "cad_bytes")
    if data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")):
        raise InputError(about("cad_mesh.byte_order_mark", path.name))
    script = _without_meshing(path, {})
    with gmsh_model() as gmsh:
        gmsh.merge(str(script))
        volumes = gmsh.model.getEntities(3)
        exact = volumes and set(volumes) == set(gmsh.model.occ.getEntities(3))
        tags = tags_of(gmsh, 3)
        if not exact or (sheets := _sheets(gmsh, tags, request, path.name)) is None:
            _forget_sizes(gmsh)
            return model_content(gmsh, request, path.name)
        shapes = [(brep_of(gmsh, volume).encode(), tags[volume]) for volume in volumes]
    content = read_shapes(shapes, request, path.name)
    if isinstance(content, Assembly):
        content.sheets = sheets
    return content


def _without_meshing(path: Path, copies: dict[Path, Path]) -> Path:
    """A script, or else a copy of it without its commands for a mesh. The same goes for those that it includes."""
    if path in copies:
        return copies[path]
    copies[path], data = path, read_bytes(path, "cad_bytes")
    named = {found[2]: path.parent / os.fsdecode(found[2]) for found in _NAMED_FILE.finditer(data)}
    used = {
        name: _without_meshing(file.resolve(), copies) if file.suffix == ".geo" and file.is_file() else file
        for name, file in named.items()
    }
    bare = _MESHING.sub(lambda found: found[1] or b"\n" * found[0].count(b"\n"), data)
    if bare != data or any(used[name].resolve() != file.resolve() for name, file in named.items()):
        copies[path] = Path(tempfile.mkdtemp(dir=Path.cwd()), path.name)
        copies[path].write_bytes(
            _NAMED_FILE.sub(lambda found: b'%s"%s"' % (found[1], os.fsencode(used[found[2]].as_posix())), bare)
        )
    return copies[path]


def _sheets(
    gmsh: Any, tags: dict[tuple[int, int], Tag], request: Request, file: str
) -> list[tuple[Tag, Floats]] | None:
    """The faces in physical groups, as triangles in metres. None if one is curved, which only a mesh can follow."""
    metres = needed_unit(request, np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), file).metres
    sheets = []
    for (dim, face), tag in tags.items():
        if dim == 2:
            paths = [path * metres for path in face_paths(gmsh, face, request.facet / metres)]
            if request.up == "y":
                paths = [path[:, [0, 2, 1]] * [1, -1, 1] for path in paths]
            if gmsh.model.getType(2, face) != "Plane" or (frame := flat_frame(np.vstack(paths), SNAP)) is None:
                return None
            area, level = area_within([path @ frame[:2].T for path in paths]), paths[0][0] @ frame[2]
            flat = [piece.exterior.coords[:3] for piece in parts_of(shapely.constrained_delaunay_triangles(area), 2)]
            sheets.append((tag, np.insert(np.reshape(flat, (-1, 3, 2)), 2, level, axis=2) @ frame))
    return sheets


def _forget_sizes(gmsh: Any) -> None:
    """Ask for the coarsest mesh that follows the geometry. The solver refines it where the heat flow needs that."""
    if any(gmsh.model.getType(*entity).startswith(("Discrete", "Partition")) for entity in gmsh.model.getEntities()):
        return
    gmsh.model.mesh.clear()
    gmsh.model.mesh.removeConstraints()
    for field in gmsh.model.mesh.field.list():
        gmsh.model.mesh.field.remove(field)
    for name, value in _COARSE.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
