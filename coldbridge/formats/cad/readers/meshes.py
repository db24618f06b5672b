"""The readers of mesh files. They run in a process of their own."""

import io
import re
from collections import defaultdict
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from coldbridge._base.arrays import Ints
from coldbridge._base.errors import InputError
from coldbridge._base.files import about, read_bytes
from coldbridge.formats.cad.content import Drawing, Mesh, Request
from coldbridge.formats.cad.readers.cells import CORNERS, Block, content_of
from coldbridge.formats.cad.readers.groups import model_content
from coldbridge.formats.cad.selection import Tag
from coldbridge.formats.text import decode
from coldbridge.geometry.meshing.session import gmsh_model

_NO_GROUP = re.compile("gmsh:(geometrical|bounding_entities|dim_tags)|vtk.*", re.IGNORECASE)


def read_msh(path: Path, request: Request) -> Drawing | Mesh:
    """A mesh of Gmsh's, or else one of ANSYS with the same extension."""
    data = read_bytes(path, "cad_bytes")
    if data.lstrip().startswith(b"("):
        return read_meshio(path, request)
    if not re.match(rb"\$MeshFormat\s+[\d.]+\s+1\s", data):
        data = decode(data, path.name)[0].lstrip().encode()
    # Gmsh goes by content, and runs as a script whatever it does not know, and also a file NAME.opt beside it.
    # So it gets only a file that starts as a mesh does, and a copy that lies alone.
    if not data.startswith(b"$MeshFormat"):
        raise InputError(about("cad_mesh.not_msh", path.name))
    if b"$EndElements" not in data:
        raise InputError(about("cad.truncated", path.name, mark="$EndElements"))
    Path("model.msh").write_bytes(data)
    with gmsh_model() as gmsh:
        gmsh.merge("model.msh")
        return model_content(gmsh, request, path.name)


def read_meshio(path: Path, request: Request) -> Drawing | Mesh:
    """Whatever meshio reads. Groups are its sets of cells, and the values of its whole-numbered cell data."""
    import meshio

    read_bytes(path, "cad_bytes")
    try:
        with redirect_stdout(io.StringIO()) as said:
            mesh = meshio.read(path)
    except ImportError as error:
        raise InputError(about("cad_mesh.needs_package", path.name, package=error.name)) from error
    except SystemExit:
        reason = f" ({text[:200]})" if (text := " ".join(said.getvalue().split())) else ""
        raise InputError(about("cad_mesh.damaged", path.name, reason=reason)) from None
    blocks: list[Block] = []
    for index, block in enumerate(mesh.cells):
        kind = block.type.rstrip("0123456789")
        if kind == "vertex":
            continue
        if kind not in CORNERS:
            raise InputError(about("cad_mesh.unknown_cells", path.name, type=block.type))
        groups = _groups(mesh, index)
        member = np.zeros((len(block.data), len(groups) + 1), dtype=bool)
        for column, cells in enumerate(groups.values()):
            member[cells, column] = True
        kinds, which = np.unique(member, axis=0, return_inverse=True)
        for number, row in enumerate(kinds):
            names = tuple(name for name, inside in zip(groups, row, strict=False) if inside)
            blocks.append(
                (Tag(names, "" if names else "ungrouped"), kind, block.data[which.ravel() == number].astype(np.int64))
            )
    return content_of(np.asarray(mesh.points, dtype=float), blocks, request, path.name)


def _groups(mesh: Any, index: int) -> dict[str, Ints]:
    """The cells of one block that are in each group, the largest group first."""
    groups = {}
    for name, cells in mesh.cell_sets.items():
        if not _NO_GROUP.fullmatch(name) and index < len(cells) and cells[index] is not None and len(cells[index]):
            groups[name] = np.asarray(cells[index], dtype=np.int64)
    named = defaultdict(
        list, {(int(v[0]), int(v[1])): [name] for name, v in mesh.field_data.items() if np.shape(v) == (2,)}
    )
    for key, arrays in mesh.cell_data.items():
        values = np.ravel(arrays[index])
        whole = values.dtype.kind in "iu" or (values.dtype.kind == "f" and (values == np.round(values)).all())
        if whole and len(values) == len(mesh.cells[index].data) and not _NO_GROUP.fullmatch(key):
            for value in np.unique(values) if len(np.unique(values)) <= 500 else ():
                names = named[int(value), mesh.cells[index].dim] if key == "gmsh:physical" else []
                names = getattr(mesh, "cell_tags", {}).get(value, names) if key == "cell_tags" else names
                groups.update(dict.fromkeys(names or [f"{key} {int(value)}"], np.flatnonzero(values == value)))
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))
