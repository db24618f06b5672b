"""A year of inside and outside air, and the temperature factor that it calls for (ISO 13788)."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import settle
from coldbridge.standards import iso13788
from coldbridge.standards._checks import celsius, fraction, twelve
from coldbridge.standards.requirements import Limit

MONTHS = (
    Message("month.january"),
    Message("month.february"),
    Message("month.march"),
    Message("month.april"),
    Message("month.may"),
    Message("month.june"),
    Message("month.july"),
    Message("month.august"),
    Message("month.september"),
    Message("month.october"),
    Message("month.november"),
    Message("month.december"),
)
_TEMPERATURES = {"outside": Message("quantity.outside_temperature"), "inside": Message("quantity.inside_temperature")}


@dataclass(frozen=True)
class Climate:
    """Monthly means from January on. One number stands for every month; humidities are fractions.

    The indoor humidity comes from one of ``inside_humidity``, ``humidity_class`` and ``humidity_offset``.

    Attributes:
        outside: Temperatures in °C.
        outside_humidity: A humidity class and the Glaser method need it.
        inside: Temperatures in °C. By default 20, or those of the continental model.
        humidity_class: 1 to 5, as in ``iso13788.vapour_excess``.
        humidity_offset: Chooses the continental model, as in ``iso13788.continental_indoor_air``.
    """

    outside: Sequence[float] | float
    _: KW_ONLY
    outside_humidity: Sequence[float] | float | None = None
    inside: Sequence[float] | float | None = None
    inside_humidity: Sequence[float] | float | None = None
    humidity_class: int | None = None
    humidity_offset: float | None = None

    def __post_init__(self) -> None:
        for key in ("outside", "inside", "outside_humidity", "inside_humidity"):
            if key == "outside" or getattr(self, key) is not None:
                check, what = (
                    (fraction, Message("quantity.key", key=key)) if "_" in key else (celsius, _TEMPERATURES[key])
                )
                settle(self, **{key: tuple(check(value, what) for value in twelve(getattr(self, key), what))})
        models = sum(x is not None for x in (self.inside_humidity, self.humidity_class, self.humidity_offset))
        if models > 1:
            raise InputError(Message("climate.several_humidities"))
        if self.humidity_offset is not None and self.inside is not None:
            raise InputError(Message("climate.inside_with_offset"))
        if models:
            self.inside_pressures()

    def outside_temperatures(self) -> tuple[float, ...]:
        """For each month, in °C."""
        return twelve(self.outside, Message("quantity.outside_temperature"))

    def inside_temperatures(self) -> tuple[float, ...]:
        """For each month, in °C."""
        if self.humidity_offset is not None:
            return tuple(air[0] for air in self._continental(self.humidity_offset))
        return twelve(20.0 if self.inside is None else self.inside, Message("quantity.inside_temperature"))

    def _continental(self, offset: float) -> list[tuple[float, float]]:
        return [iso13788.continental_indoor_air(t, humidity_offset=offset) for t in self.outside_temperatures()]

    def outside_pressures(self) -> tuple[float, ...]:
        """The vapour pressure of each month, in Pa."""
        if self.outside_humidity is None:
            raise InputError(Message("climate.no_outside_humidity"))
        return _pressures(
            self.outside_temperatures(), twelve(self.outside_humidity, Message("quantity.key", key="outside_humidity"))
        )

    def inside_pressures(self) -> tuple[float, ...]:
        """The vapour pressure of each month, in Pa."""
        temperatures = self.inside_temperatures()
        if self.inside_humidity is not None:
            return _pressures(
                temperatures, twelve(self.inside_humidity, Message("quantity.key", key="inside_humidity"))
            )
        if self.humidity_offset is not None:
            return _pressures(temperatures, [air[1] for air in self._continental(self.humidity_offset)])
        if self.humidity_class is None:
            raise InputError(Message("climate.no_inside_humidity"))
        outside = zip(self.outside_pressures(), self.outside_temperatures(), strict=True)
        pressures = tuple(p + iso13788.vapour_excess(self.humidity_class, t) for p, t in outside)
        for month, pressure, temperature in zip(MONTHS, pressures, temperatures, strict=True):
            if pressure > iso13788.saturation_pressure(temperature):
                raise InputError(
                    Message(
                        "climate.oversaturated",
                        month=month,
                        humidity_class=self.humidity_class,
                        temperature=temperature,
                    )
                )
        return pressures

    def surface_humidity(self, critical: float = 0.8) -> dict[str, Any]:
        """The monthly working for f_Rsi,min, at a ``critical`` surface humidity: 0.8 for mould, 1 for condensation.

        A month that is no colder outside than inside has no f_Rsi,min.
        """
        months: list[dict[str, Any]] = []
        air = zip(self.outside_temperatures(), self.inside_temperatures(), self.inside_pressures(), strict=True)
        for number, (outside, inside, pressure) in enumerate(air, 1):
            humidity = min(pressure / iso13788.saturation_pressure(inside), 1.0)
            surface = iso13788.minimum_surface_temperature(inside, humidity, surface_humidity=critical)
            cold = outside < inside
            factor = iso13788.minimum_f_rsi(inside, outside, humidity, surface_humidity=critical) if cold else None
            row = {"month": number, "outside": outside, "inside": inside, "humidity": humidity, "pressure": pressure}
            row["saturation_pressure"] = iso13788.saturation_pressure(inside)
            row["dew_point"] = iso13788.dew_point(inside, humidity)
            months.append(row | {"min_surface_temperature": surface, "f_rsi_min": factor})
        worst = max((row for row in months if row["f_rsi_min"] is not None), key=lambda x: x["f_rsi_min"], default=None)
        if worst is None:
            raise InputError(Message("climate.no_cold_month"))
        damp = Joined((MONTHS[row["month"] - 1] for row in months if row["humidity"] >= critical), ", ")
        note = Message("moisture.damp_air", months=damp)
        return {
            "surface_humidity": critical,
            "months": months,
            "critical_month": worst["month"],
            "f_rsi_min": worst["f_rsi_min"],
            "notes": [note] if damp else [],
        }

    def f_rsi_limit(self, critical: float = 0.8) -> Limit:
        """f_Rsi,min of the critical month, which a detail's f_Rsi must exceed."""
        working = self.surface_humidity(critical)
        note = Message("moisture.critical_month", month=MONTHS[working["critical_month"] - 1], humidity=critical)
        return Limit(Message("moisture.monthly_method"), working["f_rsi_min"], "ISO 13788", note)


def _pressures(temperatures: Sequence[float], humidities: Sequence[float]) -> tuple[float, ...]:
    return tuple(h * iso13788.saturation_pressure(t) for t, h in zip(temperatures, humidities, strict=True))
