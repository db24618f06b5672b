"""From a mesh of tetrahedra to the regions of a 3D detail."""

from collections import defaultdict

import numpy as np
import shapely
from scipy.spatial import KDTree

from coldbridge._base.arrays import Bools, Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import faces_of, find_rows, number_rows, signed_volumes, twins
from coldbridge.constructions.materials import Solid
from coldbridge.formats.cad.content import Imported, Mesh, Request
from coldbridge.formats.cad.selection import IGNORE, name_of
from coldbridge.formats.cad.units import Unit, check_size, millimetres, names_of
from coldbridge.geometry.detail.detail import Region
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.detail.shapes import SNAP, Box, Cylinder, Prism, Tetrahedra, as_prism, frame_of
from coldbridge.geometry.meshing.surface_mesh import outward_normals


def assemble_volume(mesh: Mesh, request: Request, file: str) -> Imported:
    """Give a mesh's groups their fills. Air, from cells or from a region, becomes the faces that it touches."""
    if request.window or request.plane or request.picks or request.voids is not False:
        raise InputError(Message("cad_mesh.options_in_3d", file=file))
    notes = list(mesh.notes)
    filled = _filled(mesh, request, notes)
    solids = {fill: cells for (fill, size), cells in filled.items() if size == 4 and isinstance(fill, Solid)}
    if not solids:
        raise InputError(Message("cad_mesh.no_material", file=file))
    points, cells = mesh.points, np.vstack(list(solids.values()))
    low, high = points[cells].min(axis=(0, 1)), points[cells].max(axis=(0, 1))
    check_size(float((high - low).max()), mesh.unit, file)
    _check_cells(points, cells, mesh.unit)
    outer = np.flatnonzero(twins(cells) < 0)
    surface_mesh = faces_of(cells)[outer]
    normals = outward_normals(points[surface_mesh], points[cells.ravel()[outer]])
    _check_contact(points[surface_mesh], normals, request.heal, mesh.unit)

    fills: list[Fill] = [None]
    facing = np.zeros(len(surface_mesh), dtype=np.int64)
    beyond = points[surface_mesh].mean(axis=1) + max(request.heal, 10 * SNAP) * normals

    def paint(regions: list[Region]) -> None:
        for region in regions:
            if isinstance(region.fill, Solid) or not isinstance(region.shape, Box | Prism | Cylinder):
                raise InputError(Message("cad_mesh.region_not_air", fill=name_of(region.fill)))
            facing[_within(as_prism(region.shape), beyond)] = len(fills)
            fills.append(region.fill)

    paint([region for region in request.regions if region.behind])
    for (fill, size), own in sorted(filled.items(), key=lambda item: -item[0][1]):
        if isinstance(fill, Environment):
            found = find_rows(faces_of(own) if size == 4 else own, surface_mesh)
            facing[found[found >= 0]] = len(fills)
            fills.append(fill)
            if size == 3 and (found < 0).any():
                notes.append(Message("cad_mesh.faces_off_surface", count=int((found < 0).sum()), fill=name_of(fill)))
    paint([region for region in request.regions if not region.behind])

    regions = [Region(fill, Tetrahedra(points, own)) for fill, own in solids.items()]
    for air in dict.fromkeys(fills[1:]):
        faces = surface_mesh[np.array([fill == air for fill in fills])[facing]]
        if air and not len(faces):
            raise InputError(Message("cad_mesh.air_touches_nothing", fill=name_of(air)))
        regions += [Region(air, Tetrahedra(points, faces))] if air else []
    notes.insert(0, mesh.unit.summary(file, low, high))
    return Imported(regions, list(request.surfaces), notes)


def _filled(mesh: Mesh, request: Request, notes: list[Message]) -> dict[tuple[Fill, int], Ints]:
    """The cells of each fill, by their number of corners."""
    chooser = request.chooser()
    filled: dict[tuple[Fill, int], list[Ints]] = defaultdict(list)
    unfilled: dict[str, float] = defaultdict(float)
    idle = []
    for tag, cells in mesh.blocks:
        choice = chooser(tag)
        if choice is None and cells.shape[1] == 4:
            unfilled[tag.name] += float(np.abs(signed_volumes(mesh.points, cells)).sum())
        elif choice is None or (cells.shape[1] == 3 and isinstance(choice.fill, Solid)):
            idle += [tag.name] if tag.names else []
        elif choice.fill != IGNORE:
            filled[choice.fill, cells.shape[1]].append(cells)
    if unfilled:
        raise chooser.unfilled("group", {name: millimetres(volume, 3) for name, volume in unfilled.items()})
    notes += chooser.notes()
    if idle:
        notes.append(Message("cad_mesh.idle_groups", names=names_of(idle)))
    stacked = {key: np.vstack(blocks) for key, blocks in filled.items()}
    return {
        key: cells[np.sort(np.unique(number_rows(np.sort(cells, axis=1))[0], return_index=True)[1])]
        for key, cells in stacked.items()
    }


def _check_cells(points: Floats, cells: Ints, unit: Unit) -> None:
    number, _ = number_rows(np.sort(cells, axis=1))
    sizes = np.ptp(points[cells], axis=1).max(axis=1)
    for bad, code in (
        (np.bincount(number)[number] > 1, "cad_mesh.cell_in_two_groups"),
        (np.abs(signed_volumes(points, cells)) <= 1e-12 * sizes**3, "cad_mesh.flat_cell"),
    ):
        if bad.any():
            centre = points[cells[bad.argmax()]].mean(axis=0)
            raise InputError(Message(code, at=centre, place=unit.place(centre)))


def _check_contact(triangles: Floats, normals: Floats, reach: float, unit: Unit) -> None:
    """Refuse faces that lie against each other and share no nodes: no heat would cross them."""
    centres = triangles.mean(axis=1)
    _, near = KDTree(centres).query(centres, k=min(24, len(centres)))
    own, other = np.repeat(np.arange(len(centres)), near.shape[1]), near.ravel()
    gap = np.einsum("ij,ij->i", centres[own] - centres[other], normals[other])
    facing = (np.einsum("ij,ij->i", normals[own], normals[other]) < -0.95) & (gap > -SNAP) & (gap <= reach)
    own, other = own[facing], other[facing]
    corners = triangles[other] - centres[own, None]
    turns = np.einsum("ijk,ik->ij", np.cross(corners, np.roll(corners, 1, axis=1)), normals[other])
    against = own[(turns >= 0).all(axis=1) | (turns <= 0).all(axis=1)]
    if len(against):
        centre = centres[against[0]]
        raise InputError(Message("cad_mesh.not_joined", at=centre, place=unit.place(centre)))


def _within(prism: Prism, points: Floats) -> Bools:
    u, v, w = frame_of(prism) @ points.T
    return np.asarray((w >= prism.start) & (w <= prism.end) & shapely.intersects_xy(prism.outline, u, v))
