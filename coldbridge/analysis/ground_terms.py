"""The terms that ψ subtracts where a wall meets a floor on the ground (12.4, E.5)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import message_of
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded, combine, exactly
from coldbridge.analysis.records import GroundWorking, Term
from coldbridge.analysis.steady_state import SteadyState, steady_state
from coldbridge.analysis.subtraction import Sizes, Slopes, Subtraction, layer_slopes, listed, plane_term, times
from coldbridge.analysis.ventilation import air_flows
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.envelope.areas import UnclearError
from coldbridge.geometry.envelope.cuts import Cut, Layers, overrides
from coldbridge.geometry.ground.footing import THICKEST_LAYER, Footing, footing_of, second_model
from coldbridge.geometry.ground.footprint import Footprint
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.standards import iso13370

DEEP_CRAWL_SPACE = 0.5
"""Below this depth, in m, the ground under a suspended floor counts as a basement's."""


def ground_subtraction(
    geometry: Geometry, footprint: Footprint, tolerance: float
) -> tuple[Subtraction, GroundWorking | None]:
    """The terms of a model with a ground, and the quantities behind them."""
    if footprint.ground.purpose != "heat-flow":
        return Subtraction(absent=Message("ground.surface_temperatures_only")), None
    if not geometry.model.layout:
        absent = Message("ground.no_chi")
        return Subtraction(absent=absent), None
    try:
        footing = footing_of(geometry.model, footprint, geometry.cuts)
    except UnclearError as error:
        return Subtraction(trouble=[message_of(error)]), None
    rules = _Formulas(geometry, footing)
    second = None
    if footprint.ground.option == "B" and not footing.deck and not rules.given.has_u(footing.foot):
        second = steady_state(second_model(footing), tolerance)
    parts = [*rules.walls(with_basement=second is None), rules.floor(second), *rules.upper_floors()]
    working = GroundWorking(
        option="B" if second else "A",
        floor="suspended" if footing.deck else "basement" if footing.sunken else "slab",
        floor_width=round(rules.width, 9),
        wall_height=round(float(footing.wall.middle[1]) - footing.floor, 9),
        floor_height=round(abs(footing.floor - footing.level), 9),
        wall_thickness=round(rules.thickness, 9),
        second_model=second.envelope() if second else None,
        periodic=None,
    )
    terms, slopes = zip(*parts, strict=True)
    return Subtraction(terms, slopes, remarks=rules.remarks(second)), working


@dataclass(frozen=True)
class _Nudge:
    """Conductivities, of which one material's is changed by a factor."""

    name: str = ""
    factor: float = 1.0

    def of(self, name: str, conductivity: float) -> float:
        return conductivity * (self.factor if name == self.name else 1.0)

    def resistance(self, layers: Layers) -> float:
        return sum(thickness / self.of(material.name, material.conductivity) for material, thickness in layers)


class _Formulas:
    """Formulas 19 to 24 and E.11, term by term."""

    def __init__(self, geometry: Geometry, footing: Footing) -> None:
        self.geometry, self.footing, self.model, self.ground = (
            geometry,
            footing,
            geometry.model,
            footing.footprint.ground,
        )
        self.width, self.thickness = 2 * abs(footing.end - footing.inner), abs(footing.inner - footing.outer)
        self.given = overrides(geometry.model, geometry.cuts)
        self.stretches: dict[tuple[float, float], tuple[Layers, float]] = {}
        self.outside = footing.above_ground.environment.name

    def walls(self, *, with_basement: bool) -> list[tuple[Term, Slopes]]:
        """For each storey the wall above the ground and, in option A, that below it."""
        footing, cut, parts = self.footing, self.footing.wall, []
        for storey in footing.storeys:
            lowest = storey is footing.storeys[0]
            outer = (min(footing.floor, footing.level), storey.overall[1]) if lowest else storey.overall
            spans = dict(zip(SYSTEMS, (storey.clear, storey.overall, outer), strict=True))
            above: Sizes = {s: round(max(high - max(low, footing.level), 0.0), 9) for s, (low, high) in spans.items()}
            below: Sizes = {s: round(max(min(high, footing.level) - low, 0.0), 9) for s, (low, high) in spans.items()}
            given = self.given.lengths(cut) if storey is footing.storeys[-1] else {}
            if any(above.values()):
                length = {**above, **given}
                term = plane_term(cut, self.given.u(cut), self.model.place(cut.middle), length=length)
                parts.append((replace(term, between=(storey.room, term.between[1])), layer_slopes(term)))
            if any(below.values()) and with_basement:
                parts.append(self._basement_wall(storey.room, below))
        return parts

    def _basement_wall(self, room: str, length: Sizes) -> tuple[Term, Slopes]:
        low, high = self.footing.floor, min(self.footing.level, self.footing.storeys[0].clear[1])
        layers, depth = self._wall_layers(low, high), self.footing.level - low
        u, slopes = self._with_slopes(lambda nudge: self._wall_u(nudge, layers, depth))
        resistances = (self.footing.wall.sides[self.footing.wall.warm].resistance, self.footing.above_ground.resistance)
        at = np.array([self.footing.inner, (low + high) / 2])
        return self._term("basement_wall", room, at, exactly(u), length, layers, resistances), slopes

    def _floor_length(self, cut: Cut) -> Sizes:
        lengths = np.round(self.width / 2 + np.array([0, 0, self.thickness]), 9).tolist()
        return {**dict(zip(SYSTEMS, lengths, strict=True)), **self.given.lengths(cut)}

    def upper_floors(self) -> list[tuple[Term, Slopes]]:
        """The floors between two rooms."""
        terms = [
            plane_term(cut, self.given.u(cut), self.model.place(cut.middle), length=self._floor_length(cut))
            for cut in self.footing.floors
            if cut.separates
        ]
        return [(term, layer_slopes(term)) for term in terms]

    def floor(self, second: SteadyState | None) -> tuple[Term, Slopes]:
        """The floor: by ISO 13370, or by the second model."""
        footing, half = self.footing, self.width / 2
        length = self._floor_length(footing.foot)
        layers, resistances = footing.layers, (footing.above_base.resistance, footing.above_ground.resistance)
        if second:
            u = combine((1 / half, second.coupling(0, 1)))
            slopes: Slopes = {name: slope / half for name, slope in second.slopes(*np.eye(2)).items()}
        else:
            value, slopes = self._with_slopes(self._suspended_u if footing.deck else self._floor_u)
            u = exactly(self.given.u(footing.foot, value + self.ground.edge_correction / half))
        if deck := footing.deck:
            layers = deck.layers[:: -1 if deck.warm else 1]
            resistances = (deck.sides[deck.warm].resistance, deck.sides[1 - deck.warm].resistance)
        at = np.array([footing.end, footing.floor])
        term = self._term("floor", footing.storeys[0].room, at, u, length, layers, resistances)
        if self.given.has_u(footing.foot):
            return replace(term, origin="given"), {}
        return replace(term, origin="second_model") if second else term, slopes

    def _term(
        self,
        kind: Literal["floor", "basement_wall"],
        room: str,
        at: Floats,
        u: Bounded,
        length: Sizes,
        layers: Layers,
        resistances: tuple[float, float],
    ) -> Term:
        place, loss = self.model.place(at), times(u, length)
        return Term(
            kind, (room, self.outside), place, "iso13370", loss, listed(layers), resistances, u.value, length=length
        )

    def _wall_layers(self, low: float, high: float) -> Layers:
        if (low, high) not in self.stretches:
            self.stretches[low, high] = self.footing.wall_layers(low, high)
        return self.stretches[low, high][0]

    def _with_slopes(self, formula: Callable[[_Nudge], float]) -> tuple[float, Slopes]:
        slopes = {}
        for material in self.model.materials:
            more, less = (formula(_Nudge(material.name, 1 + step)) for step in (1e-6, -1e-6))
            slopes[material.name] = (more - less) / (2e-6 * material.conductivity)
        return formula(_Nudge()), slopes

    def _shared(self, nudge: _Nudge) -> dict[str, float]:
        return {
            "wall_thickness": self.thickness,
            "floor_resistance": nudge.resistance(self.footing.layers),
            "soil": nudge.of(self.ground.soil.name, self.ground.soil.conductivity),
            "r_se": self.footing.above_ground.resistance,
        }

    def _floor_u(self, nudge: _Nudge) -> float:
        depth, r_si = max(self.footing.level - self.footing.base, 0.0), self.footing.above_base.resistance
        return iso13370.basement_floor_u(self.width, depth=depth, r_si=r_si, **self._shared(nudge))

    def _wall_u(self, nudge: _Nudge, layers: Layers, depth: float) -> float:
        wall = self.footing.wall
        return iso13370.basement_wall_u(
            depth=depth,
            wall_resistance=nudge.resistance(layers),
            r_si=wall.sides[wall.warm].resistance,
            floor_r_si=self.footing.above_base.resistance,
            **self._shared(nudge),
        )

    def _suspended_u(self, nudge: _Nudge) -> float:
        footing, deck, shared = self.footing, self.footing.deck or self.footing.wall, self._shared(nudge)
        deck_u = self.given.u(deck, 1 / (nudge.resistance(deck.layers) + sum(side.resistance for side in deck.sides)))
        ceiling, depth = float(deck.ends[:, 1].min()), footing.level - footing.base
        foot = max(footing.level, footing.base) if ceiling - footing.level > NEAR else footing.base
        surfaces = sum(side.resistance for side in footing.wall.sides)
        wall_u = 1 / (nudge.resistance(self._wall_layers(foot, ceiling)) + surfaces)
        if depth > DEEP_CRAWL_SPACE:
            buried = self._wall_layers(footing.base, min(footing.level, ceiling))
            ground = self._floor_u(nudge) + 2 * depth * self._wall_u(nudge, buried, depth) / self.width
        else:
            ground = iso13370.crawl_space_ground_u(
                self.width,
                wall_thickness=self.thickness,
                soil=shared["soil"],
                ground_resistance=shared["floor_resistance"],
            )
        air = iso13370.AIR_HEAT_CAPACITY * float(air_flows(self.geometry).sum())
        edge = max(footing.floor - footing.level, 0.0) * wall_u + air
        return iso13370.underfloor_u(deck_u, outward=ground + 2 * edge / self.width)

    def remarks(self, second: SteadyState | None) -> Sequence[str]:
        """The conventions that apply."""
        remarks = []
        if self.ground.floor_width > self.width + NEAR:
            remarks.append(Message("ground.widest_floor", width=self.width))
        if self.model.detail.reference:
            remarks.append(Message("ground.reference_unused"))
        if abs(self.footing.open_floor - self.width / 2) > 0.05:
            remarks.append(Message("ground.open_floor", width=self.footing.open_floor))
        buried = [layer for layers, _ in self.stretches.values() for layer in layers]
        for material, thickness in dict.fromkeys([*self.footing.layers, *buried]):
            if thickness > THICKEST_LAYER and material.conductivity >= 1:
                remarks.append(Message("ground.thick_layer", name=material.name, thickness=thickness))
        if second:
            remarks.append(Message("ground.option_b_external"))
        if second and not second.converged.met:
            remarks.append(Message("ground.second_model_unsettled"))
        if second and self.footing.sunken:
            remarks.append(Message("ground.option_b_basement"))
        if any(share < 0.999 for _, share in self.stretches.values()):
            remarks.append(Message("ground.wall_layers_change"))
        if self.footing.deck:
            remarks.append(Message("ground.suspended"))
        if self.footing.deck and not air_flows(self.geometry).any():
            remarks.append(Message("ground.no_ventilation"))
        return remarks
