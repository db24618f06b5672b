"""The physical groups of gmsh's current model as content."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import positive
from coldbridge.formats.cad.content import Drawing, Mark, Mesh, Request
from coldbridge.formats.cad.drawings.plane import assemble_plane
from coldbridge.formats.cad.planar import parts_of
from coldbridge.formats.cad.readers.cells import CORNERS, Block, content_of, needed_unit
from coldbridge.formats.cad.readers.topology import area_within, curve_points, face_paths, flat_frame
from coldbridge.formats.cad.selection import Assigned, Tag
from coldbridge.formats.cad.solids.volume import assemble_volume
from coldbridge.formats.cad.units import Unit, unit_of
from coldbridge.geometry.detail.detail import Region, Surface
from coldbridge.geometry.meshing.curved import restore_volume
from coldbridge.geometry.meshing.session import LOCK

_KINDS = {(1, 2): "line", (2, 3): "triangle", (2, 4): "quad"}
_KINDS |= {(3, CORNERS[kind]): kind for kind in ("tetra", "pyramid", "wedge", "hexahedron")}
_ENTITIES = ("point", "curve", "surface", "volume")


def from_gmsh_model(
    gmsh: Any, fills: Mapping[str, Assigned], *, scale: float, notes: list[str] | None = None
) -> tuple[list[Region], list[Surface]]:
    """The regions and surfaces of the current model of a live session, which is left as it was.

    Args:
        gmsh: The module.
        fills: By pattern on the names of physical groups.
        scale: Metres in the model's unit of length.
        notes: Gets what was inferred or healed.
    """
    unit = unit_of(positive(scale, Message("cad_mesh.scale")))
    request, name = Request(fills, unit=Unit(unit.name, unit.metres, given=True)), Message("cad_mesh.gmsh_model")
    with LOCK:
        content = model_content(gmsh, request, name)
    imported = (
        assemble_volume(content, request, name) if isinstance(content, Mesh) else assemble_plane(content, request, name)
    )
    if notes is not None:
        notes += imported.notes
    return imported.regions, imported.surfaces


def model_content(gmsh: Any, request: Request, file: str) -> Drawing | Mesh:
    """The current model: its exact outlines in 2D; in 3D its mesh, which is made and cleared again if it has none.

    A mesh that is made here from nothing gets the volume of its curved solids.
    """
    dimension = max((dim for dim, _ in gmsh.model.getEntities()), default=0)
    if dimension < 2:
        raise InputError(Message("cad_mesh.empty_model", file=file))
    tags = tags_of(gmsh, dimension)
    if dimension == 2 and not any(gmsh.model.getType(*entity).startswith(("Discrete", "Partition")) for entity in tags):
        return _outlines(gmsh, tags, request, file)
    bare = [entity for entity in gmsh.model.getEntities() if not len(gmsh.model.mesh.getElementTypes(*entity))]
    discrete = any(gmsh.model.getType(*entity).startswith(("Discrete", "Partition")) for entity in tags)
    if discrete or not any(entity[0] == 3 and entity in tags for entity in bare):
        return _cells(gmsh, tags, request, file)
    untouched = len(bare) == len(gmsh.model.getEntities())
    try:
        gmsh.model.mesh.generate(3)
        if untouched and _is_plain(gmsh):
            restore_volume(gmsh)
        return _cells(gmsh, tags, request, file)
    except Exception as error:
        if type(error) is not Exception:  # gmsh raises nothing more specific
            raise
        raise InputError(Message("cad_mesh.meshing_failed", file=file, reason=str(error))) from error
    finally:
        gmsh.model.mesh.clear([] if untouched else sorted(bare, reverse=True))


def _is_plain(gmsh: Any) -> bool:
    """Whether the mesh has only straight triangles and tetrahedra."""
    return [gmsh.model.mesh.getElementTypes(dim).tolist() for dim in (2, 3)] == [[2], [4]]


def tags_of(gmsh: Any, dimension: int) -> dict[tuple[int, int], Tag]:
    """The tag of each entity of full dimension, and of each boundary that is in a group. Small groups come last."""
    names = defaultdict(list)
    groups = [group for group in gmsh.model.getPhysicalGroups() if group[0] >= dimension - 1]
    members = {group: gmsh.model.getEntitiesForPhysicalGroup(*group) for group in groups}
    for dim, number in sorted(groups, key=lambda group: -len(members[group])):
        for entity in members[dim, number]:
            names[dim, int(entity)].append(
                gmsh.model.getPhysicalName(dim, number) or f"physical {_ENTITIES[dim]} {number}"
            )
    entities = sorted({*gmsh.model.getEntities(dimension), *names} & set(gmsh.model.getEntities()))
    return {(dim, n): Tag(tuple(names[dim, n]), f"{_ENTITIES[dim]} {n}") for dim, n in entities}


def _outlines(gmsh: Any, tags: Mapping[tuple[int, int], Tag], request: Request, file: str) -> Drawing:
    unit = needed_unit(request, np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), file)
    facet = request.facet / unit.metres
    paths = {(dim, n): face_paths(gmsh, n, facet) if dim == 2 else [curve_points(gmsh, n, facet)] for dim, n in tags}
    frame = flat_frame(np.vstack([path for own in paths.values() for path in own]) * unit.metres, request.heal)
    if frame is None:
        raise InputError(Message("cad_mesh.not_flat", file=file))
    marks = []
    for entity, own in paths.items():
        flat = [path @ frame[:2].T * unit.metres for path in own]
        shapes = parts_of(area_within(flat), 2) if entity[0] == 2 else [shapely.LineString(flat[0])]
        marks += [Mark(tags[entity], shape) for shape in shapes if shape.length]
    return Drawing(marks, unit, "group", outlines=False)


def _cells(gmsh: Any, tags: Mapping[tuple[int, int], Tag], request: Request, file: str) -> Drawing | Mesh:
    numbers, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(numbers)
    blocks: list[Block] = []
    for entity, tag in tags.items():
        for element, _, nodes in zip(*gmsh.model.mesh.getElements(*entity), strict=True):
            name, dim, _, count, _, corners = gmsh.model.mesh.getElementProperties(element)
            if (dim, corners) not in _KINDS:
                raise InputError(Message("cad_mesh.unknown_cells", file=file, type=name))
            blocks.append((tag, _KINDS[dim, corners], np.searchsorted(numbers[order], nodes).reshape(-1, count)))
    return content_of(np.reshape(coordinates, (-1, 3))[order], blocks, request, file)
