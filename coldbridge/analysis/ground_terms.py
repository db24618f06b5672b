"""The terms that ψ subtracts where a wall meets a floor on the ground (12.4, E.5)."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import message_of
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded, combine, exactly
from coldbridge.analysis.records import GroundWorking, Term
from coldbridge.analysis.steady_state import SteadyState, steady_state
from coldbridge.analysis.subtraction import Subtraction
from coldbridge.analysis.transmittance import NOTED, Slopes, Transmittance, Transmittances, listed
from coldbridge.analysis.ventilation import air_flows
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.envelope.areas import UnclearError
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.lengths import Measured
from coldbridge.geometry.envelope.profile import Layers
from coldbridge.geometry.ground.footing import THICKEST_LAYER, Footing, footing_of, second_model
from coldbridge.geometry.ground.walls import Walls
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR
from coldbridge.standards import iso13370
from coldbridge.standards.iso6946 import R_SE, R_SI

DEEP_CRAWL_SPACE = 0.5
"""Below this depth, in m, the ground under a suspended floor counts as a basement's."""
_FELT = 0.02
"""In W/(m·K)."""


def ground_subtraction(
    geometry: Geometry, values: Transmittances
) -> tuple[Subtraction, GroundWorking | None, Sequence[Term]]:
    """The terms of a model with a ground, the quantities behind them, and for a basement the terms of option A."""
    footprint = geometry.footprint
    assert footprint
    if footprint.ground.purpose != "heat-flow":
        return Subtraction(absent=Message("ground.surface_temperatures_only")), None, ()
    if not geometry.model.layout:
        return Subtraction(absent=Message("ground.no_chi")), None, ()
    try:
        footing = footing_of(geometry.model, footprint, geometry.cuts)
    except UnclearError as error:
        return Subtraction(trouble=[message_of(error)]), None, ()
    rules, second = _Formulas(geometry, footing, values), None
    if footprint.ground.option == "B" and not footing.deck and footing.foot.given_u is None:
        if values.repeats(footing.foot) and not footing.foot.rhythm:
            return Subtraction(trouble=[Message("ground.members_need_option_a")]), None, ()
        second = steady_state(second_model(footing), values.tolerance)
    terms, slopes = zip(*rules.terms(second), strict=True)
    working = GroundWorking(
        option="B" if second else "A",
        floor="suspended" if footing.deck else "basement" if footing.sunken else "slab",
        floor_width=round(rules.width, 9),
        wall_height=round(footing.storeys[-1].clear[1] - footing.floor, 9),
        floor_height=round(abs(footing.floor - footing.level), 9),
        wall_thickness=round(rules.thickness, 9),
        second_model=second.envelope() if second else None,
        periodic=None,
        external_datum=footprint.ground.external_datum,
    )
    beside = [term for term, _ in rules.terms(None)] if second and footing.sunken else ()
    proofs = [proof for element in rules.walls.elements for proof in values.proofs(element)]
    remarks = [*rules.walls.remarks, *values.remarks, *rules.remarks(second)]
    return (
        Subtraction(
            terms, slopes, [*rules.walls.reasons, *values.faults, *rules.faults()], remarks=remarks, proofs=proofs
        ),
        working,
        beside,
    )


@dataclass(frozen=True)
class _Nudge:
    """Conductivities, of which one material's is changed by a factor; and which bound of a solved U to take."""

    name: str = ""
    factor: float = 1.0
    step: float = 0.0
    bound: Literal["value", "lower", "upper"] = "value"

    def u(self, own: Transmittance) -> float:
        return float(getattr(own.U, self.bound)) + own.slopes.get(self.name, 0.0) * self.step

    def of(self, name: str, conductivity: float) -> float:
        return conductivity * (self.factor if name == self.name else 1.0)

    def resistance(self, layers: Layers) -> float:
        return sum(thickness / self.of(material.name, material.conductivity) for material, thickness in layers)


class _Formulas:
    """Formulas 19 to 24 and E.11, term by term."""

    def __init__(self, geometry: Geometry, footing: Footing, values: Transmittances) -> None:
        self.geometry, self.footing, self.values = geometry, footing, values
        self.model, self.ground, self.walls = geometry.model, footing.footprint.ground, Walls(footing, geometry.cuts)
        self.width, self.thickness = 2 * abs(footing.end - footing.inner), abs(footing.inner - footing.outer)
        self.stretches: dict[tuple[float, float], tuple[Layers, float]] = {}
        self.differing: dict[str, None] = {}
        self.outside = footing.above_ground.environment.name
        opaque = [each.cut for each in self.walls.elements if not each.cut.joinery and abs(each.cut.inward[0]) < ANGLE]
        wall = min(opaque, key=lambda cut: cut.middle[1], default=None)
        sides = (wall.sides[wall.warm], wall.sides[1 - wall.warm]) if wall else None
        self.wall_surfaces = (sides[0].resistance, sides[1].resistance) if sides else (R_SI["horizontal"], R_SE)
        self.deck = values.own(self._across(footing.deck)) if footing.deck else None
        self.slab = values.of_bay(footing.foot) if not footing.deck and values.repeats(footing.foot) else None

    def terms(self, second: SteadyState | None) -> Iterator[tuple[Term, Slopes]]:
        """The walls, storey by storey and in option A also below the ground; the floor; the floors above it."""
        for room, part, buried in self.walls.parts():
            if not buried:
                yield from ((replace(t, between=(room, t.between[1])), slopes) for t, slopes in self.values.terms(part))
            elif second is None:
                yield self._basement_wall(room, part)
        yield self._floor(second)
        for cut in (cut for cut in self.footing.floors if cut.separates):
            yield from self.values.terms(self._across(cut))

    def _basement_wall(self, room: str, part: Measured) -> tuple[Term, Slopes]:
        low, high = self.footing.floor, min(self.footing.level, self.footing.storeys[0].clear[1])
        layers, depth = self._wall_layers(low, high), self.footing.level - low
        at = np.array([self.footing.inner, (low + high) / 2])
        u = self._worked_out(lambda nudge: self._wall_u(nudge, layers, depth))
        if (given := self.walls.buried) and given.U is not None:
            u = self._given(given.U, u.U.value, at)
        resistances = (self.wall_surfaces[0], self.footing.above_ground.resistance)
        return self._term("basement_wall", room, at, u, part, layers, resistances)

    def _across(self, cut: Cut) -> Measured:
        """A floor from its inner end to the wall."""
        lengths = dict(zip(SYSTEMS, self.width / 2 + np.array([0, 0, self.thickness]), strict=True))
        return Measured(
            cut, {system: ((0.0, float(each)),) for system, each in {**lengths, **cut.given_lengths}.items()}
        )

    def _floor(self, second: SteadyState | None) -> tuple[Term, Slopes]:
        """By ISO 13370, or by the second model."""
        footing, half, measured = self.footing, self.width / 2, self.walls.floor
        # Where the wall on the floor is another than the one at the top, the floor ends at its faces.
        if footing.footprint.walls[0].threshold or all(each.at_cut for each in self.walls.elements):
            measured = self._across(replace(measured.cut, given=footing.foot.given or measured.cut.given))
        layers, resistances = footing.layers, (footing.above_base.resistance, footing.above_ground.resistance)
        at = np.array([footing.end, footing.floor])
        if (given := (footing.deck or footing.foot).given_u) is not None:
            u = self._given(given, self._whole_u(_Nudge()), at)
        elif second:
            slopes = {name: slope / half for name, slope in second.slopes(*np.eye(2)).items()}
            u = Transmittance(combine((1 / half, second.coupling(0, 1))), "second_model", slopes)
        else:
            u = self._worked_out(self._whole_u)
        if deck := footing.deck:
            layers = deck.layers[:: -1 if deck.warm else 1]
            resistances = (deck.sides[deck.warm].resistance, deck.sides[1 - deck.warm].resistance)
        u = replace(u, bay=next((each.bay for each in (self.deck, self.slab) if each), None))
        return self._term("floor", footing.storeys[0].room, at, u, measured, layers, resistances)

    def _given(self, given: float, own: float, at: Floats) -> Transmittance:
        """A given U wins, with a remark if it is off that of ISO 13370."""
        if not math.isclose(given, own, rel_tol=NOTED):
            place = self.values.place(at)
            self.differing[Message("ground.given_u_differs", at=place, given=given, own=own, width=self.width)] = None
        return Transmittance(exactly(given), "given", {})

    def _term(
        self,
        kind: Literal["floor", "basement_wall"],
        room: str,
        at: Floats,
        u: Transmittance,
        part: Measured,
        layers: Layers,
        resistances: tuple[float, float],
    ) -> tuple[Term, Slopes]:
        term = replace(self.values.term(part, u), kind=kind, between=(room, self.outside), at=self.values.place(at))
        return replace(term, layers=listed(layers), resistances=resistances), u.slopes

    def _wall_layers(self, low: float, high: float) -> Layers:
        if (low, high) not in self.stretches:
            self.stretches[low, high] = self.footing.wall_layers(low, high)
        return self.stretches[low, high][0]

    def _worked_out(self, formula: Callable[[_Nudge], float]) -> Transmittance:
        """A formula's value, its bounds from those of a solved bay, with which it rises, and its slopes."""
        slopes = {}
        for material in self.model.materials:
            step = 1e-6 * material.conductivity
            more, less = (formula(_Nudge(material.name, 1 + sign * 1e-6, sign * step)) for sign in (1, -1))
            slopes[material.name] = (more - less) / (2 * step)
        u = Bounded(formula(_Nudge()), formula(_Nudge(bound="lower")), formula(_Nudge(bound="upper")))
        return Transmittance(u, "iso13370", slopes)

    def _floor_resistance(self, nudge: _Nudge) -> float:
        """Of the all-over layers. Members lower it by as much as they do that of a bay with its soil."""
        resistance, foot = nudge.resistance(self.footing.layers), self.footing.foot
        if self.slab is None:
            return resistance
        return max(
            resistance + 1 / nudge.u(self.slab) - nudge.resistance(foot.layers) - self.footing.room.resistance, 0
        )

    def _shared(self, nudge: _Nudge) -> dict[str, float]:
        return {
            "wall_thickness": self.thickness,
            "floor_resistance": self._floor_resistance(nudge),
            "soil": nudge.of(self.ground.soil.name, self.ground.soil.conductivity),
            "r_se": self.footing.above_ground.resistance,
        }

    def _whole_u(self, nudge: _Nudge) -> float:
        """Of the floor with all that lies under it."""
        formula = self._suspended_u if self.footing.deck else self._floor_u
        return formula(nudge) + self.ground.edge_correction / (self.width / 2)

    def _floor_u(self, nudge: _Nudge) -> float:
        depth, r_si = max(self.footing.level - self.footing.base, 0.0), self.footing.above_base.resistance
        return iso13370.basement_floor_u(self.width, depth=depth, r_si=r_si, **self._shared(nudge))

    def _wall_u(self, nudge: _Nudge, layers: Layers, depth: float) -> float:
        return iso13370.basement_wall_u(
            depth=depth,
            wall_resistance=nudge.resistance(layers),
            r_si=self.wall_surfaces[0],
            floor_r_si=self.footing.above_base.resistance,
            **self._shared(nudge),
        )

    def _suspended_u(self, nudge: _Nudge) -> float:
        footing, deck, shared = self.footing, self.footing.deck, self._shared(nudge)
        assert deck and self.deck
        ceiling, depth = float(deck.ends[:, 1].min()), footing.level - footing.base
        foot = max(footing.level, footing.base) if ceiling - footing.level > NEAR else footing.base
        wall_u = 1 / (nudge.resistance(self._wall_layers(foot, ceiling)) + sum(self.wall_surfaces))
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
        return iso13370.underfloor_u(nudge.u(self.deck), outward=ground + 2 * edge / self.width)

    def faults(self) -> Iterator[str]:
        """A U that is given for the floor stands for all that lies under it too, and for the B of the model."""
        footing = self.footing
        floor = footing.deck or footing.foot
        if (given := floor.given_u) is None:
            return
        whole, at = self._whole_u(_Nudge()), self.values.place(np.array([footing.end, footing.floor]))
        if (error := abs(given - whole) * self.width / 2) <= _FELT:
            return
        own = self.deck.U.value if self.deck else 1 / (footing.above_base.resistance + self._floor_resistance(_Nudge()))
        if abs(given - own) < abs(given - whole) / 4:
            yield Message("ground.u_of_deck", at=at, given=given, own=own, whole=whole)
        elif given < whole and self.ground.floor_width > self.width + NEAR:
            yield Message("ground.u_of_wider_floor", at=at, given=given, whole=whole, width=self.width, error=error)

    def remarks(self, second: SteadyState | None) -> Sequence[str]:
        """The conventions that apply."""
        remarks = [*self.differing]
        if self.ground.floor_width > self.width + NEAR:
            remarks.append(Message("ground.widest_floor", width=self.width))
        if self.walls.ignores_reference:
            remarks.append(Message("ground.reference_unused"))
        if self.footing.footprint.walls[0].threshold:
            remarks.append(Message("ground.threshold", thickness=self.thickness))
        elif abs(self.footing.open_floor - self.width / 2) > 0.05 and all(each.at_cut for each in self.walls.elements):
            remarks.append(Message("ground.open_floor", width=self.footing.open_floor))
        buried = [layer for layers, _ in self.stretches.values() for layer in layers]
        for material, thickness in dict.fromkeys([*self.footing.layers, *buried]):
            if thickness > THICKEST_LAYER and material.conductivity >= 1:
                remarks.append(Message("ground.thick_layer", name=material.name, thickness=thickness))
        if self.ground.external_datum == "underside":
            remarks.append(Message("ground.to_underside", depth=self.footing.floor - self.footing.datum))
        if second and not self.ground.keep_foundation:
            remarks.append(Message("ground.option_b_departs"))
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
            given = (air for air in self.model.environments if air.kind == "unheated" and air.temperature is not None)
            remarks += [Message("ground.temperature_not_in_psi", name=air.name) for air in given]
        if self.footing.deck and not air_flows(self.geometry).any():
            remarks.append(Message("ground.no_ventilation"))
        return remarks
