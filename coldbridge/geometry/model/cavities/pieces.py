"""The material of each cell, with air cavities given an equivalent conductivity piece by piece."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.simplices import components, twins
from coldbridge.constructions.materials import Cavity, Material
from coldbridge.geometry.detail.fills import Fill
from coldbridge.geometry.meshing.mesh import TaggedMesh
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.cavities import rules
from coldbridge.geometry.model.cavities.hollow import Hollow
from coldbridge.geometry.model.cavities.legs import legs_of
from coldbridge.geometry.model.cavities.measures import Measure, found_measure, given_measure
from coldbridge.geometry.model.cavities.rules import Airspace
from coldbridge.geometry.model.cavities.trial import Crossing, crossings
from coldbridge.geometry.model.cavities.vented import vented_conductivity

Origin = Literal["drawn", "divided", "enclosed", "slit", "groove", "pocket"]
_SETTLED = 0.005
"""A change of the couplings by less than this share needs no further trial."""


@dataclass(frozen=True, eq=False)
class Piece:
    """A piece of a cavity: a point in it, and the rectangle and material that stand for it.

    Attributes:
        direction: The unit vector along which heat crosses it. ``extents`` are along that, and across.
        flow: How ISO 6946 calls that direction.
        origin: Drawn as it is; divided from its neighbour; or air that a frame's rules have closed in.
        share: Of all heat, what crosses it.
        astray: Where a given flow lies across the real one, the share by which that changes the couplings.
    """

    cavity: Cavity
    at: Floats
    direction: Floats
    extents: Floats
    depth: float
    width: float
    material: Material
    flow: str
    origin: Origin
    share: float
    astray: float | None


def assign_materials(
    mesh: TaggedMesh, fills: Sequence[Fill], boundaries: Sequence[Boundary | None], origin: Floats, *, plan: bool
) -> tuple[tuple[Material, ...], Ints, tuple[Piece, ...]]:
    """The distinct materials, each with a name of its own; the index among them of each cell; the cavities' pieces.

    ``fills`` holds the fill of each of the mesh's regions, and its patches index ``boundaries``. In 2D each region of
    a cavity is a piece.
    """
    present = dict.fromkeys(fills[region] for region in np.unique(mesh.region))
    materials = [fill for fill in present if isinstance(fill, Material)]
    cavities = [fill for fill in present if isinstance(fill, Cavity)]
    number: dict[Fill, int] = {fill: index for index, fill in enumerate(materials)}
    number.update({fill: -1 - index for index, fill in enumerate(cavities)})
    material = np.array([number.get(fill, 0) for fill in fills])[mesh.region]
    if not cavities:
        return _named_apart(materials), material, ()
    for cavity in cavities:
        if cavity.flow == "z" and mesh.points.shape[1] == 2:
            raise InputError(Message("cavity.flow_out_of_plane", name=cavity.name))
    parts, divided = _parts(mesh, material, cavities)
    owners = [cavities[-1 - material[cells[0]]] for cells in parts]
    for index, cells in enumerate(parts):
        material[cells] = len(materials) + index
    solids = np.array([each.conductivity for each in materials])
    pieces = _pieces(replace(mesh, region=material), solids, boundaries, parts, owners, origin, plan)
    named = _named_apart([*materials, *(piece.material for piece in pieces)])
    return (
        named,
        material,
        tuple(
            replace(piece, material=own, origin="divided" if apart else "drawn")
            for piece, own, apart in zip(pieces, named[len(materials) :], divided, strict=True)
        ),
    )


def _parts(mesh: TaggedMesh, material: Ints, cavities: Sequence[Cavity]) -> tuple[list[Ints], list[bool]]:
    """The cells of each piece, and whether it was divided from another."""
    corners, twin = mesh.cells.shape[1], twins(mesh.cells)
    first, second = np.flatnonzero(twin >= 0) // corners, twin[twin >= 0] // corners
    same = (material[first] == material[second]) & (material[first] < 0)
    first, second = first[same], second[same]
    whole, key = components(len(material), first, second), mesh.region.copy()
    for label in np.unique(whole[material < 0]) if corners == 4 else ():
        cells = np.flatnonzero(whole == label)
        key[cells] = legs_of(mesh, cells) if cavities[-1 - material[cells[0]]].cavity == "wall" else 0
    joined = key[first] == key[second]
    part = components(len(material), first[joined], second[joined])
    parts = [np.flatnonzero(part == label) for label in np.unique(part[material < 0])]
    sizes = np.bincount(whole)
    return parts, [bool(sizes[whole[cells[0]]] > len(cells)) for cells in parts]


def _pieces(
    mesh: TaggedMesh,
    solids: Floats,
    boundaries: Sequence[Boundary | None],
    parts: Sequence[Ints],
    owners: Sequence[Cavity],
    origin: Floats,
    plan: bool,
) -> list[Piece]:
    hollows = [Hollow(mesh.points, mesh.cells[cells]) for cells in parts]
    pairs = list(zip(hollows, owners, strict=True))
    given = [given_measure(hollow, cavity) if cavity.flow else None for hollow, cavity in pairs]

    def spaces_of(measures: Sequence[Measure], seen: Sequence[Crossing]) -> list[Airspace]:
        return [rules.airspace(c, h, m, s.flow, plan=plan) for (h, c), m, s in zip(pairs, measures, seen, strict=True)]

    # The directions follow from the conductivities and these from the directions, so each trial checks the last.
    seen = [Crossing(None, np.zeros(len(origin)), 0.0)] * len(parts)
    found = [found_measure(hollow, cavity, None) for hollow, cavity in pairs]
    tried = rules.conductivities(spaces_of(found, seen), origin)
    for _ in range(3):
        seen = crossings(mesh, np.r_[solids, tried], boundaries, parts)
        found = [found_measure(h, c, each.spread) for (h, c), each in zip(pairs, seen, strict=True)]
        before, tried = tried, rules.conductivities(spaces_of(found, seen), origin)
        if np.abs(tried - before) @ [each.weight for each in seen] < _SETTLED:
            break

    spaces = spaces_of([own or each for own, each in zip(given, found, strict=True)], seen)
    closed, pieces = rules.conductivities(spaces, origin), []
    for index, (space, crossing) in enumerate(zip(spaces, seen, strict=True)):
        cavity, measure, conductivity = space.cavity, space.measure, float(closed[index])
        if cavity.openings:
            conductivity = vented_conductivity(space, conductivity, mesh, np.r_[solids, closed], boundaries, origin)
        across = crossing.spread is not None and abs(measure.direction @ found[index].direction) < 0.5
        name, source = f"{cavity.name} {index + 1}", rules.source_of(cavity)
        pieces.append(
            Piece(
                cavity,
                space.at,
                space.direction,
                measure.extents,
                measure.depth,
                measure.width,
                Material(name, conductivity, density=1.23, specific_heat=1008, source=source),
                space.flow,
                "drawn",
                float(tried[index] * crossing.weight),
                float((closed[index] - tried[index]) * crossing.weight) if across else None,
            )
        )
    return pieces


def _named_apart(materials: list[Material]) -> tuple[Material, ...]:
    named: dict[str, Material] = {}
    for material in materials:
        name, count = material.name, 1
        while name in named:
            count += 1
            name = f"{material.name} ({count})"
        named[name] = material if count == 1 else replace(material, name=name)
    return tuple(named.values())
