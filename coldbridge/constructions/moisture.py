"""Moisture in and on a plane element, to ISO 13788."""

import copy
import math
from dataclasses import dataclass, field
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import finite
from coldbridge.constructions.climate import MONTHS, Climate
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.layers import AirLayer, DeclaredLayer, Layer, MixedLayer, SolidLayer
from coldbridge.standards import iso6946, iso13788

_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_SLICE = 0.25
_TIGHT = 1e9
"""The s_d in m that stands for a vapour-tight layer."""
_TRACE = 1e-14
"""A rate in kg/(m²s) below which nothing condenses: more than such a layer lets through, and 0.3 mg/m² in a year."""


def _homogeneous(construction: Construction, method: str) -> list[tuple[Layer, float]]:
    """The layers that count, with their resistances."""
    if not isinstance(construction, Construction):
        raise InputError(Message("moisture.no_construction", method=method, value=construction))
    if construction.outside == "solid":
        raise InputError(Message("moisture.solid_outside", method=method))
    rows = zip(construction.layers, construction.to_dict()["layers"], strict=True)
    counted = [(layer, row["R"]) for layer, row in rows if row["R"] is not None]
    for number, (layer, _) in enumerate(counted, 1):
        if isinstance(layer, MixedLayer):
            raise InputError(Message("moisture.mixed_layer", number=number, method=method))
        if isinstance(layer, AirLayer) and iso6946.ventilated_share(layer.openings):
            raise InputError(Message("moisture.slightly_ventilated", number=number, method=method))
        if isinstance(layer, DeclaredLayer) and layer.resistance and not layer.thickness and layer.sd is None:
            raise InputError(Message("moisture.bare_resistance", number=number, name=layer.name, method=method))
    return counted


def plane_f_rsi(construction: Construction) -> float:
    """The temperature factor of the undisturbed element, with R_si = 0.25 m²K/W."""
    _homogeneous(construction, Message("moisture.temperature_factor"))
    return iso13788.plane_temperature_factor(construction.R_total - construction.R_si)


@dataclass(frozen=True)
class Condensation:
    """A year of interstitial condensation. Amounts are in kg/m².

    Attributes:
        condenses: Whether water condenses in any month.
        dries_out: Whether all of it dries again within the year.
        peak: The most that the element holds, in the first year if it does not dry out.
    """

    condenses: bool
    dries_out: bool
    peak: float
    _working: dict[str, Any] = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The whole working: layers, the worst month's profile, wet planes, and each month from the first wet one."""
        verdict = {"condenses": self.condenses, "dries_out": self.dries_out, "peak": self.peak}
        return verdict | copy.deepcopy(self._working)


def _sd(number: int, layer: Layer) -> float:
    if isinstance(layer, AirLayer):
        return 0.01
    if isinstance(layer, SolidLayer) and layer.material.mu is not None:
        return layer.material.mu * layer.thickness
    if isinstance(layer, DeclaredLayer) and layer.sd is not None:
        return layer.sd
    if isinstance(layer, DeclaredLayer):
        raise InputError(Message("moisture.no_sd", number=number, name=layer.name))
    raise InputError(Message("moisture.no_mu", number=number, name=layer.name))


class _Element:
    """A construction cut into slices, in a climate."""

    def __init__(self, construction: Construction, climate: Climate, offset: float) -> None:
        layers = _homogeneous(construction, Message("moisture.glaser"))
        self.layers: list[dict[str, Any]] = []
        self.positions, self.places = [0.0], [Message("moisture.inner_surface")]
        self.faces = [0]
        resistances = [construction.R_si]
        for number, (layer, resistance) in enumerate(layers, 1):
            if (sd := _sd(number, layer)) < 1e-5:
                raise InputError(Message("moisture.sd_too_small", number=number, name=layer.name, sd=sd))
            self.layers.append({"name": layer.name, "R": resistance, "sd": None if math.isinf(sd) else sd})
            slices = 1 if isinstance(layer, AirLayer) else min(max(math.ceil(resistance / _SLICE), 1), 100)
            for piece in range(1, slices + 1):
                self.positions.append(self.positions[-1] + min(sd, _TIGHT) / slices)
                resistances.append(resistances[-1] + resistance / slices)
                self.places.append(
                    Message("moisture.outer_face", number=number, name=layer.name)
                    if piece == slices
                    else Message(
                        "moisture.within_layer", number=number, name=layer.name, percent=100 * (piece / slices)
                    )
                )
            self.faces.append(len(self.positions) - 1)
        self.inside = climate.inside_pressures()
        self.outside, self.temperatures, self.saturation = [], [], []
        air = zip(
            climate.inside_temperatures(), climate.outside_temperatures(), climate.outside_pressures(), strict=True
        )
        for inside, outside, pressure in air:
            fall = (inside - outside - offset) / construction.R_total
            self.temperatures.append([inside - fall * r for r in resistances])
            self.saturation.append([iso13788.saturation_pressure(t) for t in self.temperatures[-1]])
            self.outside.append(min(pressure, iso13788.saturation_pressure(outside + offset)))

    def rates(self, month: int, stored: list[float]) -> list[float]:
        wet = {plane for plane, amount in enumerate(stored) if amount}
        rates = iso13788.condensation_rates(
            self.positions, self.saturation[month], inside=self.inside[month], outside=self.outside[month], wet=wet
        )
        return [rate if abs(rate) > _TRACE else 0.0 for rate in rates]

    def profile(self, month: int) -> list[dict[str, Any]]:
        """The state of the dry element in a month, at the faces of its layers and wherever water condenses."""
        saturation = self.saturation[month]
        corners = [plane for plane, rate in enumerate(self.rates(month, [0.0] * len(saturation))) if rate]
        known = {0: self.inside[month], **{plane: saturation[plane] for plane in corners}}
        known[len(saturation) - 1] = self.outside[month]
        rows = []
        for plane in sorted({*self.faces, *corners}):
            a, b = max(k for k in known if k <= plane), min(k for k in known if k >= plane)
            way = 0 if a == b else (self.positions[plane] - self.positions[a]) / (self.positions[b] - self.positions[a])
            pressure = known[a] + way * (known[b] - known[a])
            rows.append(
                {
                    "place": self.places[plane],
                    "temperature": self.temperatures[month][plane],
                    "saturation_pressure": saturation[plane],
                    # Between tight layers the line passes saturation at a rate too small to count.
                    "pressure": min(pressure, saturation[plane]),
                }
            )
        return rows

    def advance(self, month: int, stored: list[float]) -> list[float]:
        """The water at each plane after a month. The month is split wherever a plane dries."""
        left = _DAYS[month] * 86400.0
        while left > 0:
            pairs = list(zip(stored, self.rates(month, stored), strict=True))
            step = min([left, *(-amount / rate for amount, rate in pairs if rate < 0 < amount)])
            stored = [0.0 if rate < 0 and -amount / rate <= step else amount + rate * step for amount, rate in pairs]
            left -= step
        return stored

    def year(self, start: int, stored: list[float]) -> list[tuple[int, float, list[float]]]:
        """For each month: its index, what the rate at its start would add in a month, and the water at its end."""
        months = []
        for month in [*range(start, 12), *range(start)]:
            change = sum(self.rates(month, stored)) * _DAYS[month] * 86400
            stored = self.advance(month, stored)
            months.append((month, change, stored))
        return months


def glaser(construction: Construction, climate: Climate, *, outside_offset: float = 0) -> Condensation:
    """Interstitial condensation by the Glaser method, with the construction's own surface resistances.

    ``outside_offset``, in K, is added to the outside temperature: -2 allows for a roof's radiation to the sky.
    """
    if not isinstance(construction, Construction) or not isinstance(climate, Climate):
        raise InputError(Message("moisture.glaser_arguments"))
    if abs(offset := finite(outside_offset, Message("quantity.key", key="outside_offset"))) > 20:
        raise InputError(Message("moisture.offset_too_large", offset=offset))
    element = _Element(construction, climate, offset)
    dry = [0.0] * len(element.positions)
    onset = [sum(element.rates(month, dry)) for month in range(12)]
    worst = start = onset.index(max(onset))
    if not any(onset):
        worst = min(range(12), key=lambda month: element.temperatures[month][-1])
    while onset[start - 1] and not all(onset):
        start = (start - 1) % 12
    # Planes may get wet in different seasons, so only a second year shows whether each of them dries.
    first = element.year(start, dry)
    second = element.year(start, first[-1][2])
    dries_out = all(any(not stored[plane] for *_, stored in second) for plane in range(len(dry)))
    year = second if dries_out else first
    planes = [plane for plane in range(len(dry)) if any(stored[plane] for *_, stored in year)]
    damp = [MONTHS[month] for month in range(12) if element.inside[month] > element.saturation[month][0]]
    working = {
        "construction": construction.name,
        "layers": element.layers,
        "profile": {"month": worst + 1, "planes": element.profile(worst)},
        "planes": [
            {"place": element.places[plane], "peak": max(stored[plane] for *_, stored in year)} for plane in planes
        ],
        "months": [{"month": month + 1, "rate": change, "stored": sum(stored)} for month, change, stored in year],
        "notes": [Message("moisture.wet_surface", months=Joined(damp, ", "))] if damp else [],
    }
    return Condensation(bool(planes), dries_out, max(sum(stored) for *_, stored in year), working)
