"""All that a solve finds which does not depend on the air temperatures."""

from dataclasses import dataclass

from coldbridge.analysis.bounded import Bounded, BySystem
from coldbridge.analysis.kinds.junction import Coupling, Junction
from coldbridge.analysis.records import Check, EquivalentLayer, Pair, Sensitivity, Term
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.geometry.build import Geometry


@dataclass(frozen=True, eq=False)
class Analysis:
    """The fields of a result that new temperatures leave as they are.

    Attributes:
        coupling: L from all heated rooms to the outside, ``bridge`` its ψ or χ, and ``terms`` their difference.
    """

    geometry: Geometry
    kind: Junction
    steady: SteadyState
    coupling: Coupling
    bridge: BySystem
    U: Bounded | None
    terms: tuple[Term, ...]
    pairs: tuple[Pair, ...]
    checks: dict[str, Check]
    sensitivity: dict[str, Sensitivity]
    equivalent_layer: EquivalentLayer | None
    notes: tuple[str, ...]
