"""The check of the boundaries: signs that a model which solves is not the one that was meant."""

from collections.abc import Iterable, Iterator

import numpy as np
import shapely

from coldbridge._base.arrays import Bools
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES
from coldbridge._base.simplices import components
from coldbridge.analysis.cavity_faults import cavity_faults
from coldbridge.analysis.checks import check_of
from coldbridge.analysis.records import Check
from coldbridge.constructions.materials import Cavity, Material
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import in_painting_order, symmetry_planes
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.sections import Section
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.geometry.model.model import Model

# All in metres.
ROOM = 0.5
HAIRLINE, EMPTY_GAP = 5e-4, 0.05
SMALLEST, LARGEST, THICKEST = 0.01, 200.0, 20.0
DEEP = 1.0
BATTENS = (0.015, 0.08)
_SUSPECT = ("unit.suspect", "drawing.ground_undecided", "drawing.scale_undecided", "drawing.material_undecided")


def boundaries(geometry: Geometry, further: Iterable[str]) -> Check:
    """Voids, gaps, stray adiabatic faces, airs that meet, and sizes that betray a wrong unit."""
    model = geometry.model
    explained = np.zeros(len(model.mesh.facets), dtype=bool)
    faults = [
        *filter(is_suspect, model.detail.notes),
        *_sizes(geometry),
        *cavity_faults(model),
        *_voids(model, explained),
        *_gaps(model, explained),
        *_slivers(model),
        *_meeting_airs(model),
        *_adiabatic_faces(geometry, explained),
        *_strays(model),
        *further,
    ]
    return check_of("7.2", faults, Message("boundary.plausible"))


def is_suspect(note: str) -> bool:
    """Whether reading the file found a number that must be in another unit, or a starter file's open question."""
    return isinstance(note, Message) and note.code in _SUSPECT


def _sizes(geometry: Geometry) -> Iterator[str]:
    model = geometry.model
    extent = float(np.ptp(model.mesh.points, axis=0).max())
    cuts: list[Cut | Section] = [*(cut for cut in geometry.cuts if cut.sides), *(geometry.sections or ())]
    thickest = max(cuts, key=lambda cut: cut.thickness, default=None)
    if thickest and thickest.thickness > THICKEST:
        yield Message("boundary.implausible_thickness", at=model.place(thickest.middle), thickness=thickest.thickness)
    elif extent < SMALLEST or (extent > LARGEST and not geometry.footprint):
        yield Message("boundary.implausible_size", at=model.place(model.mesh.points.min(axis=0)), extent=extent)


def _voids(model: Model, explained: Bools) -> Iterator[str]:
    surface_mesh, sides = model.surface_mesh, model.sides[model.mesh.patch]
    shell = components(len(surface_mesh.sizes), *surface_mesh.neighbours.T)
    enclosed = np.bincount(shell, surface_mesh.sizes * (surface_mesh.normals * surface_mesh.centres).sum(axis=1)) < 0
    outer_airs = sides[~enclosed[shell]]
    for label in np.flatnonzero(enclosed):
        facets = shell == label
        corners = surface_mesh.corners[facets].reshape(-1, surface_mesh.corners.shape[2])
        place = model.place((corners.min(axis=0) + corners.max(axis=0)) / 2)
        small = np.ptp(corners, axis=0).min() < ROOM
        if (sides[facets] < 0).all():
            explained |= facets
            yield Message("boundary.empty_void", at=place)
        elif small and model.painted[facets].all() and np.isin(sides[facets], outer_airs).all():
            explained |= facets
            if _is_between_battens(model, facets):
                continue
            yield Message("boundary.air_in_void", name=model.environments[sides[facets][0]].name, at=place)


def _is_between_battens(model: Model, facets: Bools) -> bool:
    """Whether a void of outside air is a ventilated layer behind a cladding, cut up by its battens."""
    sizes, normals = model.surface_mesh.sizes[facets], model.surface_mesh.normals[facets]
    corners = model.surface_mesh.corners[facets].reshape(-1, normals.shape[1])
    across = normals[np.argmax(sizes)]
    depth, layered = np.ptp(corners @ across), sizes[np.abs(normals @ across) > np.cos(ANGLE)].sum() / sizes.sum()
    return bool((model.kinds[facets] == "external").all() and BATTENS[0] <= depth <= BATTENS[1] and layered > 0.75)


def _gaps(model: Model, explained: Bools) -> Iterator[str]:
    surface_mesh, empty = model.surface_mesh, model.mesh.patch == 0
    facing, distance = surface_mesh.cast(np.arange(len(empty)), EMPTY_GAP)
    parallel = (surface_mesh.normals * surface_mesh.normals[facing]).sum(axis=1) < -0.99
    long = np.ptp(surface_mesh.corners, axis=1).max(axis=1) > 4 * distance
    narrow = np.where(empty | empty[facing], not model.detail.frame, distance < HAIRLINE)
    gaps = (facing >= 0) & parallel & long & narrow & ~explained
    flat = surface_mesh.flats(np.zeros(len(empty), dtype=np.int64))
    for facet in np.flatnonzero(gaps)[np.argsort(-surface_mesh.sizes[gaps], kind="stable")]:
        if not explained[facet]:
            explained |= np.isin(flat, flat[[facet, facing[facet]]])
            code = "boundary.empty_gap" if empty[facet] else "boundary.air_in_gap"
            place = model.place(surface_mesh.centres[facet])
            yield Message(code, at=place, millimetres=1000 * distance[facet])


def _slivers(model: Model) -> Iterator[str]:
    """In 2D, faces that see a hairline of one air, where the air that was meant for them just misses them."""
    facets = model.surface_mesh
    if model.layout is None or model.detail.frame:
        return
    long = np.flatnonzero(model.painted & (model.mesh.patch > 0) & (facets.sizes > SMALLEST))
    probes = facets.centres[long] + HAIRLINE * facets.normals[long]
    beyond: dict[int, Fill | None] = {}
    for region in in_painting_order(model.detail):
        if not isinstance(region.fill, Material | Cavity):
            covered = shapely.contains_xy(region.shape, *(probes + model.origin).T)
            beyond |= dict.fromkeys(np.flatnonzero(covered).tolist(), region.fill)
    named = set()
    for index, air in sorted(beyond.items(), key=lambda pair: -facets.sizes[long[pair[0]]]):
        facet = long[index]
        own = model.environments[model.sides[model.mesh.patch[facet]]]
        other = isinstance(air, Environment) and air.kind != own.kind and (own, air) not in named
        if other and air and not shapely.intersects_xy(model.layout.polygons, *probes[index]).any():
            named.add((own, air))
            yield Message("boundary.sliver", at=model.place(facets.centres[facet]), name=own.name, other=air.name)


def _meeting_airs(model: Model) -> Iterator[str]:
    kinds, sides = (
        model.kinds[model.surface_mesh.neighbours],
        model.sides[model.mesh.patch[model.surface_mesh.neighbours]],
    )
    meeting = np.flatnonzero(((kinds == "internal").sum(axis=1) == 1) & (kinds != "").all(axis=1))
    if not model.layout:
        meeting = meeting[np.unique(np.sort(sides[meeting], axis=1), axis=0, return_index=True)[1]]
    for pair in meeting:
        first, second = (model.environments[side].name for side in sides[pair])
        place = model.place(model.surface_mesh.ridges[pair].mean(axis=0))
        yield Message("boundary.airs_meet", first=first, second=second, at=place)


def _adiabatic_faces(geometry: Geometry, explained: Bools) -> Iterator[str]:
    model, surface_mesh = geometry.model, geometry.model.surface_mesh
    if geometry.sections is None:
        facet = int(np.argmax(surface_mesh.sizes * (model.mesh.patch == 0)))
        place = model.place(surface_mesh.centres[facet])
        yield Message("boundary.many_adiabatic", at=place)
    cuts: list[Cut | Section] = [
        *(cut for cut in geometry.cuts if not (cut.contact or cut.is_beyond_rooms)),
        *(geometry.sections or ()),
    ]
    for cut in () if model.detail.frame else cuts:
        level = (np.abs((surface_mesh.centres - cut.middle) @ cut.inward) < NEAR) & (
            surface_mesh.normals @ cut.inward < -np.cos(ANGLE)
        )
        if cut.symmetric or _bounds_soil(geometry, cut) or (level.any() and explained[level].all()):
            continue
        if isinstance(cut, Cut):
            square, through_flank = all(cut.square), bool(cut.sides)
        else:
            square, through_flank = cut.square, all(b for _, b in cut.rim) or any(each.sides for each in cut.cuts)
        if not (square and (through_flank or cut.length > DEEP - 10 * NEAR)):
            yield Message("boundary.implausible_cut", at=model.place(cut.middle))


def _bounds_soil(geometry: Geometry, cut: Cut | Section) -> bool:
    """Whether a face is a side or the bottom of the box that the ground fills."""
    if not geometry.footprint or cut.inward[-1] < -ANGLE or np.abs(cut.inward).max() < np.cos(ANGLE):
        return False
    return bool(((geometry.model.mesh.points - cut.middle) @ cut.inward).min() > -NEAR)


def _strays(model: Model) -> Iterator[str]:
    for surface in model.stray:
        yield Message("boundary.stray_surface", name=surface.environment.name, at=surface.line[0])
    adiabatic = model.surface_mesh.corners[model.mesh.patch == 0] + model.origin
    for axis, at in symmetry_planes(model.detail):
        if not (np.abs(adiabatic[..., AXES.index(axis)] - at) < 10 * NEAR).all(axis=1).any():
            yield Message("boundary.stray_symmetry", axis=axis, position=at)
