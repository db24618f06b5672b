"""Heat flow through the ground over the year (12.5), from one complex solve."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.analysis.kinds.ground import OnGround
from coldbridge.analysis.kinds.junction import Coupling, OwnValues
from coldbridge.analysis.records import Periodic, Room, Term
from coldbridge.analysis.steady_state import SteadyState, balanced, coefficients_of, of_kind
from coldbridge.analysis.subtraction import Subtraction
from coldbridge.fem import periodic
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.options import Ground
from coldbridge.geometry.model.model import Model

YEAR = 365 * 24 * 3600.0


class PeriodicGround(OnGround):
    """A detail whose ground has an ``amplitude``."""

    _response: complex | None = None

    @staticmethod
    def fits(detail: Detail) -> bool:
        return bool(detail.ground and detail.ground.amplitude)

    def read_envelope(self) -> Subtraction:
        subtraction = super().read_envelope()
        heat_capacities(self.model)
        if self.working is None:
            raise InputError(Joined([Message("periodic.no_psi"), *(subtraction.trouble or [subtraction.absent])]))
        return subtraction

    def own_values(
        self, steady: SteadyState, coupling: Coupling, terms: Sequence[Term], rooms: Mapping[str, Room]
    ) -> OwnValues:
        ground, own = self.model.detail.ground, super().own_values(steady, coupling, terms, rooms)
        if coupling.finite is None or own.ground is None or ground is None:
            return own
        inside, *others = {room.temperature for room in rooms.values() if room.kind == "internal"}
        if others:
            raise InputError(Message("periodic.several_temperatures"))
        if self._response is None:
            self._response = yearly_response(steady, self.ventilation)
        flows = periodic_flows(ground, inside, coupling.finite, terms, self._response)
        return OwnValues(ground=replace(own.ground, periodic=flows))


def heat_capacities(model: Model) -> Floats:
    """ρ·c of each material."""
    capacities = np.array([(material.density or 0) * (material.specific_heat or 0) for material in model.materials])
    if missing := [f'"{model.materials[index].name}"' for index in np.flatnonzero(capacities == 0)]:
        raise InputError(Message("periodic.no_heat_capacity", names=", ".join(missing)))
    return capacities.astype(float)


def yearly_response(steady: SteadyState, ventilation: Floats) -> complex:
    """The complex amplitude of the flow from the rooms while the outside falls by a yearly wave of 1 K."""
    model = steady.model
    field, omega = steady.converged.heat, 2 * np.pi / YEAR
    matrix = periodic(field, coefficients_of(model), heat_capacities(model), omega) + ventilation
    state = balanced(matrix, -of_kind(model, "external"), of_kind(model, "unheated") > 0)
    return complex(of_kind(model, "internal") @ matrix @ state)


def periodic_flows(
    ground: Ground, inside: float, coupling: float, terms: Sequence[Term], response: complex
) -> Periodic:
    """Formulas 25 to 28, for the steady L2D ``coupling`` and the room temperature ``inside``."""
    difference, amplitude = inside - (ground.annual_mean or 0.0), ground.amplitude or 0.0
    walls = sum(term.loss.internal or 0.0 for term in terms if term.kind in ("plane", "opening"))
    buried = sum(term.loss.internal or 0.0 for term in terms if term.kind in ("floor", "basement_wall"))
    # The mean of a wave over a month is its value in the middle of the month times this sinc.
    wave = amplitude * np.sinc(1 / 12) * np.exp(2j * np.pi * (np.arange(1, 13) - ground.coldest_month) / 12)
    inner = coupling * difference + (response * wave).real
    edge = inner - walls * (difference + wave.real) - buried * difference
    return Periodic(
        H_pe=float(np.ptp(edge)) / (2 * amplitude),
        psi=coupling - walls - buried,
        lag=float(-np.angle(response - walls)) * 6 / np.pi,
        inner_flows=tuple(inner.tolist()),
        edge_flows=tuple(edge.tolist()),
    )
