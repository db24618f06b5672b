"""A wall and its floor on the ground."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded
from coldbridge.analysis.ground_terms import ground_subtraction
from coldbridge.analysis.kinds.junction import Coupling, Junction, OwnValues
from coldbridge.analysis.records import Effective, GroundWorking, Pair, Room, Term
from coldbridge.analysis.steady_state import SteadyState, balanced, of_kind
from coldbridge.analysis.subtraction import Subtraction, of_envelope, remainder
from coldbridge.analysis.transmittance import Transmittances
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.meshing.surface_mesh import NEAR

_CAVITY_FOOT = 0.3
"""Outside air that touches no soil may reach so far below the ground, in m."""


class OnGround(Junction):
    """A detail with a ground, in 2D or 3D.

    Attributes:
        working: The quantities behind its ψ, once the envelope has been read and has given one.
    """

    working: GroundWorking | None = None
    _by_option_a: Sequence[Term] = ()

    def __init__(self, geometry: Geometry, tolerance: float) -> None:
        super().__init__(geometry, tolerance)
        self.bridge = "psi" if self.model.layout or self.model.detail.repeats else "chi"

    @staticmethod
    def fits(detail: Detail) -> bool:
        return detail.ground is not None

    @property
    def suspended(self) -> bool:
        """Whether the floor lies over a space."""
        return self.working is not None and self.working.floor == "suspended"

    def read_envelope(self) -> Subtraction:
        return self._read_ground(self.geometry, Transmittances(self.model, self.tolerance))

    def _read_ground(self, geometry: Geometry, values: Transmittances) -> Subtraction:
        subtraction, self.working, self._by_option_a = ground_subtraction(geometry, values)
        return subtraction

    def coupling(self, steady: SteadyState) -> Coupling:
        if not self.suspended:
            return super().coupling(steady)
        total, warm = through_crawl_space(steady, self.ventilation)
        return Coupling(total, warm, 1 - warm)

    def pairs(self, steady: SteadyState, subtraction: Subtraction) -> tuple[Pair, ...]:
        return super().pairs(steady, Subtraction() if self.suspended else subtraction)

    def effective(
        self, steady: SteadyState, rooms: Mapping[str, Room], pairs: Sequence[Pair], direct: Effective
    ) -> Effective | None:
        return direct if self.suspended else super().effective(steady, rooms, pairs, direct)

    def boundary_faults(self) -> Iterable[str]:
        return _trenches(self.geometry)

    def remarks(self) -> Iterable[str]:
        if not self.model.layout:
            yield Message("ground.f_rsi_in_3d")

    def own_values(
        self, steady: SteadyState, coupling: Coupling, terms: Sequence[Term], rooms: Mapping[str, Room]
    ) -> OwnValues:
        working = self.working
        if working and self._by_option_a:
            by_option_a = remainder(coupling.L, of_envelope(self.model, self._by_option_a), self.width)
            working = replace(working, psi_by_option_a=by_option_a)
        return OwnValues(ground=working)


def through_crawl_space(steady: SteadyState, ventilation: Floats) -> tuple[Bounded | None, Floats]:
    """L2D of formula E.10, from the rooms to the outside with the path through unheated spaces, and the temperatures.

    It is a minimum over the unheated temperatures, so each bound on the matrix gives a bound on it.
    """
    rooms, free = of_kind(steady.model, "internal"), of_kind(steady.model, "unheated") > 0
    matrices = [matrix + ventilation for matrix in (steady.converged.upper, steady.converged.lower)]
    states = [balanced(matrix, rooms, free) for matrix in matrices]
    upper, lower = (float(state @ matrix @ state) for state, matrix in zip(states, matrices, strict=True))
    return None if steady.converged.infinite.any() else Bounded(upper, lower, upper), states[0]


def _trenches(geometry: Geometry) -> Iterator[str]:
    model, footprint = geometry.model, geometry.footprint
    if footprint:
        on_soil = np.array([material == footprint.ground.soil for material in model.materials])[model.mesh.region]
        heated = (model.kinds == "internal") & on_soil[model.surface_mesh.cell]
        for facet in np.flatnonzero(
            heated & (model.surface_mesh.centres[:, -1] + model.origin[-1] < footprint.floor - NEAR)
        )[:1]:
            yield Message("boundary.room_air_under_floor", at=model.place(model.surface_mesh.centres[facet]))
    if footprint and footprint.outside in model.environments:
        outside = model.sides[model.mesh.patch] == model.environments.index(footprint.outside)
        depth = outside * (footprint.ground.level - model.origin[-1] - model.surface_mesh.centres[:, -1])
        lowest = (
            footprint.ground.level - model.origin[-1] - model.surface_mesh.corners[outside, :, -1].min(initial=np.inf)
        )
        # The ventilated cavity of a wall may begin a little below the ground.
        if depth.max() > NEAR and (lowest > _CAVITY_FOOT or on_soil[model.surface_mesh.cell][depth > NEAR].any()):
            yield Message(
                "boundary.air_below_ground",
                name=footprint.outside.name,
                at=model.place(model.surface_mesh.centres[np.argmax(depth)]),
            )
