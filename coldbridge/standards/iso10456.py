"""ISO 10456:2007: from declared to design thermal values. The user gives the coefficients."""

import math

from coldbridge._base.errors import InputError
from coldbridge._base.validation import finite, positive

__all__ = ["design_conductivity"]


def design_conductivity(
    declared: float,
    *,
    temperature_coefficient: float = 0,
    temperature_change: float = 0,
    moisture_coefficient: float = 0,
    moisture_change: float = 0,
    ageing: float = 1,
) -> float:
    """λ·F_T·F_m·F_a in W/(m·K) (ISO 10456:2007, 7). The temperature and ageing factors are unconfirmed.

    Args:
        declared: λ under the declared conditions.
        temperature_coefficient: f_T in 1/K, meant for 0 to 30 °C.
        temperature_change: Design less declared mean temperature, in K.
        moisture_coefficient: f_ψ, or f_u.
        moisture_change: Design less declared moisture content: in m³/m³ with f_ψ, in kg/kg with f_u.
        ageing: F_a. It is 1 where the declared value allows for ageing.
    """
    exponent = 0.0
    for what, coefficient, change in (
        ("temperature", temperature_coefficient, temperature_change),
        ("moisture", moisture_coefficient, moisture_change),
    ):
        term = finite(coefficient, f"The {what}_coefficient") * finite(change, f"The {what}_change")
        if change and not coefficient:
            raise InputError(f"A {what}_change needs a {what}_coefficient, from the maker or from ISO 10456.")
        if abs(term) > 2:
            raise InputError(
                f"The {what}_coefficient times the {what}_change is {term:g}, far outside the range of ISO 10456. "
                "Give changes in K and as fractions, not as percentages."
            )
        exponent += term
    return positive(declared, "The declared conductivity") * math.exp(exponent) * positive(ageing, "The ageing factor")
