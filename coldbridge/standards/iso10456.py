"""ISO 10456:2007: from declared to design thermal values. The user gives the coefficients."""

import math

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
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
        factor, step = f"{what}_coefficient", f"{what}_change"
        term = finite(coefficient, Message("quantity.key", key=factor)) * finite(
            change, Message("quantity.key", key=step)
        )
        if change and not coefficient:
            raise InputError(Message("material.no_coefficient", change=step, coefficient=factor))
        if abs(term) > 2:
            raise InputError(Message("material.conversion_out_of_range", coefficient=factor, change=step, product=term))
        exponent += term
    return (
        positive(declared, Message("quantity.declared_conductivity"))
        * math.exp(exponent)
        * positive(ageing, Message("quantity.ageing_factor"))
    )
