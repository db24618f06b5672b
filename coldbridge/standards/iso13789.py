"""ISO 13789:2017: heat transfer coefficients H, in W/K, and unheated spaces."""

from collections.abc import Iterable

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, positive
from coldbridge.standards._checks import celsius

__all__ = ["adjustment_factor", "direct_coefficient", "unheated_temperature", "ventilation_coefficient"]


def ventilation_coefficient(volume: float, *, air_changes: float) -> float:
    """0.33·n·V in W/K, for a volume in m³ and air changes per hour (ISO 13789:2017, 8)."""
    if not_negative(volume, Message("quantity.volume")) > 1e7:
        raise InputError(Message("heat_transfer.volume_unit", volume=volume))
    return 0.33 * not_negative(air_changes, Message("quantity.air_changes")) * volume


def adjustment_factor(h_iu: float, h_ue: float) -> float:
    """b of an unheated space with H_iu to inside and H_ue to outside in W/K, air included (ISO 13789:2017, 7.5)."""
    return h_ue / positive(not_negative(h_iu, "H_iu") + not_negative(h_ue, "H_ue"), "H_iu + H_ue")


def unheated_temperature(h_iu: float, h_ue: float, *, inside: float, outside: float, gains: float = 0) -> float:
    """The temperature in °C of an unheated space (ISO 13789:2017, 7.5). The term for ``gains`` (W) is unconfirmed."""
    difference = celsius(inside, Message("quantity.inside_temperature")) - celsius(
        outside, Message("quantity.outside_temperature")
    )
    return (
        inside - adjustment_factor(h_iu, h_ue) * difference + finite(gains, Message("quantity.gains")) / (h_iu + h_ue)
    )


def direct_coefficient(
    areas: Iterable[tuple[float, float]], lines: Iterable[tuple[float, float]] = (), points: Iterable[float] = ()
) -> float:
    """H_D in W/K from pairs (U, A), pairs (ψ, l) and values of χ, all in one dimension system (ISO 13789:2017, 7.3)."""
    return (
        sum(
            not_negative(u, Message("quantity.u_value")) * positive(area, Message("quantity.each_area"))
            for u, area in areas
        )
        + sum(
            finite(psi, Message("quantity.psi_value")) * positive(length, Message("quantity.length"))
            for psi, length in lines
        )
        + sum(finite(chi, Message("quantity.chi_value")) for chi in points)
    )
