"""Numbers with guaranteed bounds, in each dimension system."""

from dataclasses import dataclass

from coldbridge._base.bounded import Bounded, briefly, combine, digits, exactly, rounded
from coldbridge.constructions.dimensions import SYSTEMS, System

__all__ = ["Bounded", "BySystem", "briefly", "combine", "digits", "exactly", "rounded"]


@dataclass(frozen=True)
class BySystem:
    """ψ in W/(m·K) or χ in W/K, in each dimension system. None where it does not exist; a check says why."""

    internal: Bounded | None = None
    overall_internal: Bounded | None = None
    external: Bounded | None = None

    def __getitem__(self, system: System) -> Bounded | None:
        if system not in SYSTEMS:
            raise KeyError(system)
        value: Bounded | None = getattr(self, system)
        return value
