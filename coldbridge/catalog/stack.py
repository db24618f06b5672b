"""A construction as layers to draw, each with the part that it plays where elements meet."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.messages import Message
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.layers import (
    AirLayer,
    DeclaredLayer,
    Layer,
    MixedLayer,
    SolidLayer,
    insulates,
    paths,
    resistance_of,
)
from coldbridge.constructions.materials import Material
from coldbridge.standards import iso6946
from coldbridge.standards.iso10211 import LAYER_RATIO

LEAF = 0.075
"""A layer of this thickness in metres, and not of air or insulation, can carry a load."""


class Zone(IntEnum):
    """From the inside out. Where two elements meet, each zone of one joins the same zone of the other."""

    FINISH = 0
    INNER_INSULATION = 1
    CORE = 2
    OUTER_INSULATION = 3
    COVER = 4


@dataclass(frozen=True)
class Ply:
    """A layer to draw, from the depth ``start`` to ``end`` behind the element's inner face.

    Attributes:
        number: Its place in the construction, from 1.
        leaf: Whether it could carry a load.
    """

    material: Material
    start: float
    end: float
    zone: Zone
    number: int
    insulating: bool
    leaf: bool

    @property
    def thickness(self) -> float:
        """In metres."""
        return self.end - self.start


@dataclass(frozen=True)
class Stack:
    """The layers of an element from the inside out, and its outer surface resistance if that is not the usual one."""

    plies: tuple[Ply, ...]
    r_se: float | None = None

    @property
    def thickness(self) -> float:
        """In metres."""
        return self.plies[-1].end

    @property
    def core(self) -> Ply:
        """The load-bearing layer."""
        return self.zones(Zone.CORE, Zone.CORE)[0]

    @property
    def insulation(self) -> Ply | None:
        """The insulating layer of the largest resistance."""
        insulating = (ply for ply in self.plies if ply.insulating)
        return max(insulating, key=lambda ply: ply.thickness / ply.material.conductivity, default=None)

    @property
    def lining(self) -> tuple[Ply, ...]:
        """The layers on the inner side of the core."""
        return self.zones(Zone.FINISH, Zone.INNER_INSULATION)

    @property
    def outer(self) -> tuple[Ply, ...]:
        """The layers beyond the core."""
        return self.zones(Zone.OUTER_INSULATION, Zone.COVER)

    def zones(self, first: Zone, last: Zone) -> tuple[Ply, ...]:
        """The layers of these zones and of those between."""
        return tuple(ply for ply in self.plies if first <= ply.zone <= last)


def stack_of(construction: Construction, name: str, bearing: Sequence[Material], *, floor: bool) -> Stack:
    """The layers to draw for the parameter ``name``. A well ventilated air layer and all beyond it are left out."""
    layers = list(itertools.takewhile(lambda layer: not _well_ventilated(layer), construction.layers))
    if construction.r_si is not None:
        raise InputError(Message("junction.own_r_si", name=name))
    try:
        drawn = Construction(_evened(layers, construction), flow=construction.flow).solid_layers()
    except InputError as error:
        raise InputError(Message("junction.cannot_draw", name=name, cause=message_of(error))) from error
    kept = [(n, layer) for n, layer in enumerate(layers, 1) if not isinstance(layer, DeclaredLayer) or layer.resistance]
    insulating = [insulates(layer) for _, layer in kept]
    solid = [not _airy(layer) for _, layer in kept]
    leaves = [s and not i and d >= LEAF - 1e-9 for s, i, (_, d) in zip(solid, insulating, drawn, strict=True)]
    core = _core(drawn, leaves, solid, bearing, floor=floor)
    depths = [0.0, *(round(depth, 12) for depth in itertools.accumulate(thickness for _, thickness in drawn))]
    plies = tuple(
        Ply(material, depths[i], depths[i + 1], _zone(i, core, insulating), kept[i][0], insulating[i], leaves[i])
        for i, (material, _) in enumerate(drawn)
    )
    usual = construction.outside == "solid" or abs(construction.R_se - iso6946.R_SE) < 1e-12
    return Stack(plies, None if usual else construction.R_se)


def _well_ventilated(layer: Layer) -> bool:
    return isinstance(layer, AirLayer) and iso6946.ventilated_share(layer.openings) == 1


def _airy(layer: Layer) -> bool:
    mixed = isinstance(layer, MixedLayer) and not all(isinstance(part, Material) for part, _ in layer.parts)
    return mixed or isinstance(layer, AirLayer)


def _evened(layers: Sequence[Layer], construction: Construction) -> list[Layer]:
    """The layers with each mixed one as one material, such that the construction keeps its U (ISO 10211, 7.3.3)."""
    own = [resistance_of(paths(layer, construction.flow)) for layer in layers]
    mixed = [index for index, layer in enumerate(layers) if isinstance(layer, MixedLayer)]
    evened = list(layers)
    for index in mixed:
        layer = layers[index]
        gain = 1 + (construction.R_total - construction.R_lower) / sum(own[i] for i in mixed)
        conductivity = layer.thickness / (own[index] * gain)
        ways = paths(layer, construction.flow)
        # Battens in a void may resist more than its air, and are then no bridge.
        lowest = layer.thickness / max(ways, key=lambda way: way.share if _airy(layer) else way.resistance).resistance
        if conductivity > LAYER_RATIO * lowest:
            raise InputError(
                Message("junction.layer_too_mixed", number=index + 1, ratio=conductivity / lowest, most=LAYER_RATIO)
            )
        name = f"{layer.name} (λ {conductivity:.4g})"
        evened[index] = SolidLayer(
            Material(name, conductivity, source=Message("junction.mixed_layer_source")), layer.thickness
        )
    return evened


def _core(
    drawn: Sequence[tuple[Material, float]],
    leaves: Sequence[bool],
    solid: Sequence[bool],
    bearing: Sequence[Material],
    *,
    floor: bool,
) -> int:
    """The innermost leaf, or in a floor, where that may be a screed, the thickest. Without one, the thickest solid."""
    named = [i for i, (material, _) in enumerate(drawn) if material in bearing]
    candidates = named or [i for i, leaf in enumerate(leaves) if leaf]
    if candidates and not floor:
        return candidates[0]
    return max(candidates or range(len(drawn)), key=lambda i: (solid[i], drawn[i][1]))


def _zone(index: int, core: int, insulating: Sequence[bool]) -> Zone:
    if index < core:
        return Zone.INNER_INSULATION if any(insulating[: index + 1]) else Zone.FINISH
    if index > core:
        return Zone.OUTER_INSULATION if any(insulating[index:]) else Zone.COVER
    return Zone.CORE
