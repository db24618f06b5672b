"""ISO 13788:2012: surface humidity and interstitial condensation.

Temperatures are in °C, vapour pressures in Pa, and relative humidities are fractions of one.
"""

import math
from collections.abc import Collection, Sequence

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, positive
from coldbridge.standards._checks import celsius, fraction

__all__ = [
    "R_SI",
    "condensation_rates",
    "continental_indoor_air",
    "critical_humidity",
    "dew_point",
    "minimum_f_rsi",
    "minimum_surface_temperature",
    "plane_temperature_factor",
    "saturation_pressure",
    "saturation_temperature",
    "vapour_excess",
]

R_SI = 0.25
"""Internal surface resistance in m²K/W for mould and condensation on opaque surfaces (4.4.1)."""
AIR_PERMEABILITY = 2e-10
"""δ_0 in kg/(m·s·Pa)."""

_WATER, _ICE = (17.269, 237.3), (21.875, 265.5)
_CLASSES = {1: (270, 100), 2: (640, 100), 3: (810, 100), 4: (1080, 100), 5: (1360, 200)}


def saturation_pressure(t: float) -> float:
    """p_sat in Pa at a temperature in °C: over water, and below 0 °C over ice (ISO 13788:2012, Annex E)."""
    a, b = _WATER if celsius(t, Message("quantity.temperature")) >= 0 else _ICE
    return 610.5 * math.exp(a * t / (b + t))


def saturation_temperature(pressure: float) -> float:
    """The temperature in °C at which this vapour pressure in Pa saturates the air (ISO 13788:2012, Annex E)."""
    x = math.log(positive(pressure, Message("quantity.vapour_pressure")) / 610.5)
    a, b = _WATER if x >= 0 else _ICE
    if x > a / 2:
        raise InputError(Message("moisture.pressure_too_high", pressure=pressure))
    return b * x / (a - x)


def dew_point(temperature: float, humidity: float) -> float:
    """The dew point in °C of air at this temperature and relative humidity (ISO 13788:2012, Annex E)."""
    return minimum_surface_temperature(temperature, humidity, surface_humidity=1)


def plane_temperature_factor(resistance: float) -> float:
    """f_Rsi of a plane element with this R in m²K/W from its inner surface to the outside air (ISO 13788:2012, 5).

    R_si is 0.25, in the total too.
    """
    return 1 - R_SI / (R_SI + not_negative(resistance, Message("quantity.resistance")))


def _humidity(value: float, what: str) -> float:
    return fraction(positive(value, what), what)


def minimum_surface_temperature(temperature: float, humidity: float, *, surface_humidity: float = 0.8) -> float:
    """θ_si,min in °C: that of a surface at which room air reaches ``surface_humidity`` (ISO 13788:2012, 5.3)."""
    pressure = _humidity(humidity, Message("quantity.humidity")) * saturation_pressure(temperature)
    return saturation_temperature(pressure / _humidity(surface_humidity, Message("quantity.surface_humidity")))


def minimum_f_rsi(inside: float, outside: float, humidity: float, *, surface_humidity: float = 0.8) -> float:
    """f_Rsi,min for one month, from its mean temperatures in °C and its indoor humidity (ISO 13788:2012, 5.3)."""
    surface = minimum_surface_temperature(inside, humidity, surface_humidity=surface_humidity)
    if celsius(outside, Message("quantity.outside_temperature")) >= inside:
        raise InputError(Message("moisture.not_colder_outside"))
    return (surface - outside) / (inside - outside)


def critical_humidity(surface_temperature: float, air_temperature: float, *, surface_humidity: float = 0.8) -> float:
    """The indoor humidity at which a surface reaches ``surface_humidity``; temperatures in °C (ISO 13788:2012, 5.3).

    Mould begins at 0.8 and condensation at 1. The result is capped at 1, which means that the surface never gets there.
    """
    ratio = saturation_pressure(surface_temperature) / saturation_pressure(air_temperature)
    return min(_humidity(surface_humidity, Message("quantity.surface_humidity")) * ratio, 1.0)


def vapour_excess(humidity_class: int, outside: float) -> float:
    """Δp in Pa, by which indoor vapour pressure exceeds outdoor in humidity class 1 to 5 (ISO 13788:2012, A.2)."""
    if isinstance(humidity_class, bool) or humidity_class not in tuple(_CLASSES):
        raise InputError(Message("climate.bad_class", value=humidity_class))
    cold, warm = _CLASSES[humidity_class]
    return cold + (warm - cold) * min(max(celsius(outside, Message("quantity.outside_temperature")) / 20, 0.0), 1.0)


def continental_indoor_air(outside: float, *, humidity_offset: float) -> tuple[float, float]:
    """Indoor temperature in °C and relative humidity in a continental climate (ISO 13788:2012, A.1).

    The humidity runs from 0.35 to 0.65, plus ``humidity_offset``: 0 for normal occupancy and 0.05 for high. Sources
    disagree, and some take -0.05 for normal occupancy, so the offset has no default.
    """
    if abs(finite(humidity_offset, Message("quantity.humidity_offset"))) > 0.3:
        raise InputError(Message("climate.offset_too_large", offset=humidity_offset))
    outside = celsius(outside, Message("quantity.outside_temperature"))
    return min(max(15 + outside / 2, 20.0), 25.0), min(max(0.45 + outside / 100, 0.35), 0.65) + humidity_offset


def condensation_rates(
    positions: Sequence[float],
    saturation: Sequence[float],
    *,
    inside: float,
    outside: float,
    wet: Collection[int] = (),
) -> list[float]:
    """g_c in kg/(m²s) at each plane, by the Glaser method; negative where it dries (ISO 13788:2012, 6.4).

    Args:
        positions: Cumulative s_d in m, strictly rising: of the inner surface, each plane, and the outer surface.
        saturation: p_sat at each of these.
        inside: Vapour pressure of the indoor air.
        outside: Vapour pressure of the outdoor air.
        wet: Indices of the planes that hold water, and so stay saturated.
    """
    if len(positions) != len(saturation) or len(positions) < 2:
        raise InputError(Message("moisture.unequal_lists"))
    pressures = [inside, *saturation[1:-1], outside]

    def flux(a: int, b: int) -> float:
        return (
            AIR_PERMEABILITY
            * (pressures[a] - pressures[b])
            / positive(positions[b] - positions[a], Message("quantity.s_d_step"))
        )

    line = [0]
    for plane in range(1, len(positions)):
        while len(line) > 1 and line[-1] not in wet and flux(line[-2], line[-1]) <= flux(line[-1], plane):
            line.pop()
        line.append(plane)
    rates = [0.0] * len(positions)
    for before, plane, after in zip(line, line[1:], line[2:], strict=False):
        rates[plane] = flux(before, plane) - flux(plane, after)
    return rates
