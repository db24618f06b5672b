"""ISO 13789:2017: heat transfer coefficients H, in W/K, and unheated spaces."""

from collections.abc import Iterable

from coldbridge._base.errors import finite, not_negative, positive
from coldbridge.standards._checks import celsius

__all__ = ["adjustment_factor", "direct_coefficient", "unheated_temperature", "ventilation_coefficient"]


def ventilation_coefficient(volume: float, *, air_changes: float) -> float:
    """0.33·n·V for a volume in m³ and air changes per hour (8)."""
    return 0.33 * not_negative(air_changes, "The air changes") * not_negative(volume, "The volume")


def adjustment_factor(h_iu: float, h_ue: float) -> float:
    """b of an unheated space with H_iu to the heated space and H_ue to outside, ventilation included (7.5)."""
    return h_ue / positive(not_negative(h_iu, "H_iu") + not_negative(h_ue, "H_ue"), "H_iu + H_ue")


def unheated_temperature(h_iu: float, h_ue: float, *, inside: float, outside: float, gains: float = 0) -> float:
    """The steady temperature of an unheated space in °C (7.5). The term for ``gains``, in W, is unconfirmed."""
    difference = celsius(inside, "The inside temperature") - celsius(outside, "The outside temperature")
    return inside - adjustment_factor(h_iu, h_ue) * difference + finite(gains, "The gains") / (h_iu + h_ue)


def direct_coefficient(
    areas: Iterable[tuple[float, float]], lines: Iterable[tuple[float, float]] = (), points: Iterable[float] = ()
) -> float:
    """H_D = ΣU·A + Σψ·l + Σχ from pairs (U, A), pairs (ψ, l) and values of χ, all in one dimension system (7.3)."""
    return (
        sum(not_negative(u, "A U-value") * positive(area, "An area") for u, area in areas)
        + sum(finite(psi, "A ψ-value") * positive(length, "A length") for psi, length in lines)
        + sum(finite(chi, "A χ-value") for chi in points)
    )
