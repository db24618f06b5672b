"""A 2D junction, whose steps the other kinds of detail start from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.analysis.bounded import Bounded
from coldbridge.analysis.effective import effective_of
from coldbridge.analysis.records import Bay, Effective, FrameValue, GroundWorking, Pair, Room, Term
from coldbridge.analysis.settling import Settle
from coldbridge.analysis.steady_state import SteadyState, of_kind
from coldbridge.analysis.subtraction import Subtraction, pairs_of, plane_subtraction
from coldbridge.analysis.transmittance import Transmittances
from coldbridge.analysis.ventilation import ventilation_matrix
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import Detail


@dataclass(frozen=True, eq=False)
class Coupling:
    """L from the heated rooms to the outside, if the model has both. It is −warm·K·cold."""

    L: Bounded | None
    warm: Floats
    cold: Floats

    @property
    def finite(self) -> Bounded | None:
        """L, unless it is infinite."""
        return self.L if self.L is not None and np.isfinite(self.L.upper) else None


@dataclass(frozen=True)
class OwnValues:
    """The fields of a result that only some kinds of detail have."""

    frame: FrameValue | None = None
    ground: GroundWorking | None = None
    repeats: Bay | None = None


class Junction:
    """The steps of one solve, in the order in which ``solve`` takes them.

    Attributes:
        ventilation: What the air through unheated spaces adds to the matrix K.
        bridge: What is left of L, and ``width`` the metres of the junction that the model stands for.
    """

    bridge: Literal["psi", "chi"] = "psi"
    width = 1.0

    def __init__(self, geometry: Geometry, tolerance: float) -> None:
        self.geometry, self.model, self.tolerance = geometry, geometry.model, tolerance
        self.ventilation = ventilation_matrix(geometry)

    @staticmethod
    def fits(detail: Detail) -> bool:
        """Whether a detail is of this kind."""
        return True

    def read_envelope(self) -> Subtraction:
        """What the building's own sum counts for this model."""
        return plane_subtraction(self.geometry.cuts, Transmittances(self.model, self.tolerance))

    def settling(self, subtraction: Subtraction) -> Settle | None:
        """What must settle in the refinement, beside the bounds and the temperatures."""
        return None

    def coupling(self, steady: SteadyState) -> Coupling:
        """The L from which the envelope's terms are subtracted."""
        return Coupling(steady.envelope(), of_kind(self.model, "internal"), of_kind(self.model, "external"))

    def pairs(self, steady: SteadyState, subtraction: Subtraction) -> tuple[Pair, ...]:
        """L, and ψ or χ, for each two environments."""
        return pairs_of(steady, subtraction.terms, width=self.width if self.bridge == "psi" else None)

    def effective(
        self, steady: SteadyState, rooms: Mapping[str, Room], pairs: Sequence[Pair], direct: Effective
    ) -> Effective | None:
        """The loss by all paths at these air temperatures."""
        return effective_of(steady, self.ventilation, rooms, pairs, direct)

    def boundary_faults(self) -> Iterable[str]:
        """Signs of a mistake in the drawing that only this kind can have."""
        return ()

    def remarks(self) -> Iterable[str]:
        """Notes on what the values mean."""
        return ()

    def own_values(
        self, steady: SteadyState, coupling: Coupling, terms: Sequence[Term], rooms: Mapping[str, Room]
    ) -> OwnValues:
        """What this kind adds to a result at these air temperatures."""
        return OwnValues()
