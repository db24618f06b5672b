"""From a detail to the model that is solved."""

import math
from dataclasses import dataclass, replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.locate import Locator
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge._base.simplices import components
from coldbridge.geometry.cross_section import with_ends_declared
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.shapes import SNAP
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.extension import extended
from coldbridge.geometry.envelope.flanks import find_cuts
from coldbridge.geometry.envelope.sections import Section, find_sections
from coldbridge.geometry.ground.footprint import Footprint
from coldbridge.geometry.ground.soil import add_ground
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model, model_of
from coldbridge.geometry.model.true_faces import BULGE, only_facets_miss


@dataclass(frozen=True, eq=False)
class Geometry:
    """A model with its ground and extensions, and its cuts.

    Attributes:
        cuts: Of a 2D model.
        sections: Of a 3D model. None if its adiabatic faces are no set of planes.
    """

    model: Model
    footprint: Footprint | None
    cuts: list[Cut]
    sections: list[Section] | None


def build_geometry(detail: Detail) -> Geometry:
    """Mesh a detail, add its ground, lengthen its flanks if it asks for that, and find its cuts."""
    model, footprint = model_of(detail), None
    if detail.repeats:
        model = with_ends_declared(model, detail.repeats)
    if detail.ground:
        model, footprint = add_ground(model, detail.ground)
    if detail.extend:
        model = extended(model)
    if model.layout:
        return Geometry(model, footprint, find_cuts(model), [])
    return Geometry(model, footprint, [], find_sections(model))


def check_contact(model: Model) -> None:
    """Refuse a model in which a solid touches no air, or an environment no solid."""
    mesh = model.mesh
    piece = components(len(mesh.points), mesh.cells[:, :-1].ravel(), mesh.cells[:, 1:].ravel())[mesh.cells[:, 0]]
    alone = np.flatnonzero(~np.isin(piece, piece[model.surface_mesh.cell[mesh.patch > 0]]))
    if len(alone):
        name, place = model.materials[mesh.region[alone[0]]].name, mesh.points[mesh.cells[alone[0]]].mean(axis=0)
        raise InputError(Message("boundary.isolated_solid", name=name, at=model.place(place)))
    for air in model.detail.environments:
        if air not in model.environments:
            raise InputError(Message("environment.touches_nothing", name=air.name))


def with_probes_placed(geometry: Geometry) -> Geometry:
    """Move probes that just miss the solid onto it, as healing and facets make them do. Refuse those farther off."""
    model = geometry.model
    if not model.detail.probes:
        return geometry
    mesh, probes, notes = model.mesh, dict(model.detail.probes), list(model.detail.notes)
    cells, shares = Locator(mesh.points, mesh.cells, 10 * NEAR).find(np.array(list(probes.values())) - model.origin)
    for (name, point), cell, share in zip(model.detail.probes.items(), cells, shares, strict=True):
        nearest = share @ mesh.points[mesh.cells[cell]] + model.origin if cell >= 0 else _on_facets(model, point)
        if nearest is None:
            raise InputError(Message("detail.probe_outside", name=name, at=point))
        if (miss := math.dist(point, nearest)) > 2 * SNAP:
            probes[name] = tuple(nearest.tolist())
            notes.append(Message("detail.probe_moved", name=name, millimetres=1000 * miss, at=point))
    return replace(geometry, model=replace(model, detail=replace(model.detail, probes=probes, notes=notes)))


def _on_facets(model: Model, point: Point) -> Floats | None:
    """The nearest point of the mesh, if a point misses that only because facets lie off a curved face."""
    if model.layout:
        return None
    mesh, target = model.mesh, np.array(point)
    reach = BULGE * float(np.linalg.norm(np.ptp(mesh.points, axis=0)))
    (cell,), (share,) = Locator(mesh.points, mesh.cells, reach).find(target - model.origin)
    nearest = np.asarray(share @ mesh.points[mesh.cells[cell]] + model.origin)
    return nearest if cell >= 0 and only_facets_miss(model.detail.regions, target, nearest, 10 * NEAR) else None
