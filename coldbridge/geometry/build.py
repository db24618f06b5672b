"""From a detail to the model that is solved."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.simplices import components, face_corners
from coldbridge.geometry.cuts import Cut, find_cuts
from coldbridge.geometry.detail import Detail
from coldbridge.geometry.extend import extended
from coldbridge.geometry.ground import add_ground
from coldbridge.geometry.model import Model, model_of
from coldbridge.geometry.sections import Section, find_sections
from coldbridge.geometry.shapes import SNAP, show
from coldbridge.geometry.site import Site
from coldbridge.geometry.skin import NEAR, normals_of


@dataclass(frozen=True, eq=False)
class Built:
    """A model with its ground and extensions, and its cuts.

    Attributes:
        cuts: Of a 2D model.
        sections: Of a 3D model. None if its adiabatic faces are no set of planes.
    """

    model: Model
    site: Site | None
    cuts: list[Cut]
    sections: list[Section] | None


def build_model(detail: Detail) -> Built:
    """Mesh a detail, add its ground, lengthen its flanks if it asks for that, and find its cuts."""
    model, site = model_of(detail), None
    if detail.ground:
        model, site = add_ground(model, detail.ground)
    if detail.extend:
        model = extended(model)
    if model.layout:
        return Built(model, site, find_cuts(model), [])
    return Built(model, site, [], find_sections(model))


def check_contact(model: Model) -> None:
    """Refuse a model in which a solid touches no air, or an environment no solid."""
    mesh = model.mesh
    piece = components(len(mesh.points), mesh.cells[:, :-1].ravel(), mesh.cells[:, 1:].ravel())[mesh.cells[:, 0]]
    alone = np.flatnonzero(~np.isin(piece, piece[model.skin.cell[mesh.patch > 0]]))
    if len(alone):
        name, place = model.materials[mesh.region[alone[0]]].name, mesh.points[mesh.cells[alone[0]]].mean(axis=0)
        raise InputError(
            f'The solid "{name}" at {model.show(place)} touches no air, directly or through other solids, so it has '
            "no temperature. Close the gap round it, draw the air up to it, or remove it."
        )
    for air in model.detail.environments:
        if air not in model.environments:
            raise InputError(
                f'The environment "{air.name}" touches no solid. Draw its air, or its surface lines, right up to '
                "the solid, and see that no later region paints over it."
            )


def with_probes_placed(built: Built) -> Built:
    """Move probes that just miss the solid onto it, as healing and facets make them do. Refuse those farther off."""
    model = built.model
    if not model.detail.probes:
        return built
    probes, notes = dict(model.detail.probes), list(model.detail.notes)
    corners = model.mesh.points[model.mesh.cells]
    faces = corners[:, face_corners(corners.shape[1])]
    normals = normals_of(faces.reshape(-1, *faces.shape[2:])).reshape(corners.shape)
    normals *= np.sign(((corners - faces[:, :, 0]) * normals).sum(axis=2, keepdims=True))
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    for name, point in model.detail.probes.items():
        depths = ((point - model.origin - faces[:, :, 0]) * normals).sum(axis=2)
        if depths.min(axis=1).max() >= -2 * SNAP:
            continue
        near = np.flatnonzero(depths.min(axis=1) >= -10 * NEAR)
        steps = [step for cell in near for step in _steps_into(normals[cell], depths[cell])]
        lengths = [float(np.linalg.norm(step)) for step in steps]
        if min(lengths, default=np.inf) > 10 * NEAR:
            raise InputError(f'The probe "{name}" at {show(point)} lies outside the solid. Move it in or onto it.')
        probes[name] = tuple((point + steps[int(np.argmin(lengths))]).tolist())
        notes.append(f'The probe "{name}" was moved onto the solid by {1000 * min(lengths):.2g} mm.')
    return replace(built, model=replace(model, detail=replace(model.detail, probes=probes, notes=notes)))


def _steps_into(normals: Floats, depths: Floats) -> list[Floats]:
    """The steps from a point to those of a cell's faces, edges and corners that it can reach at right angles."""
    sets = [list(own) for size in range(1, len(depths)) for own in combinations(range(len(depths)), size)]
    steps = [np.asarray(np.linalg.lstsq(normals[own], -depths[own])[0], dtype=np.float64) for own in sets]
    return [step for step in steps if (depths + normals @ step).min() > -SNAP / 100]
