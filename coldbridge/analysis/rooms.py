"""What each environment sees at given air temperatures."""

from collections.abc import Sequence

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.analysis.records import Room
from coldbridge.analysis.steady_state import SteadyState, air_temperatures
from coldbridge.standards import iso13788

_MOIST_AIR = (-50.0, 80.0)
"""The temperatures between which humidities are given."""


def unit_temperatures(steady: SteadyState, ventilation: Floats, given: Sequence[float | None]) -> Floats | None:
    """The air temperatures on a scale from 0 outside to 1 inside, if there is one temperature of each."""
    airs = steady.model.environments
    inside, outside = (
        {temperature for air, temperature in zip(airs, given, strict=True) if air.kind == kind}
        for kind in ("internal", "external")
    )
    if len(inside) != 1 or len(outside) != 1 or not set(given) <= {None, *inside, *outside}:
        return None
    scaled = [
        None if temperature is None else float(air.kind == "internal" or temperature not in outside)
        for air, temperature in zip(airs, given, strict=True)
    ]
    return air_temperatures(steady.model, steady.converged.upper + ventilation, scaled)


def rooms_of(steady: SteadyState, ventilation: Floats, given: Sequence[float | None]) -> dict[str, Room]:
    """The heat flow and the surface temperatures of each environment. ``given`` is None for one in heat balance."""
    model, converged = steady.model, steady.converged
    temperatures = air_temperatures(model, converged.upper + ventilation, given)
    scaled = unit_temperatures(steady, ventilation, given)
    differences = temperatures[:, None] - temperatures
    flows = -(converged.upper * differences).sum(axis=1)
    endless = (converged.infinite & (differences != 0)).any(axis=1)
    # With all air at one temperature, the point that would be coldest is the one that matters.
    ranking = temperatures if np.ptp(temperatures) or scaled is None else scaled
    rooms = {}
    for side, air in enumerate(model.environments):
        coldest, weights, warmest, warm_weights = converged.surface.extremes(side, ranking)
        weights, warm_weights = _shares(weights), _shares(warm_weights)
        lowest, temperature = float(weights @ temperatures), float(temperatures[side])
        heated = air.kind == "internal"
        f_rsi = None
        if heated and scaled is not None:
            f_rsi = float(_shares(converged.surface.extremes(side, scaled)[1]) @ scaled)
        moist = heated and all(_MOIST_AIR[0] <= each <= _MOIST_AIR[1] for each in (lowest, temperature))
        rooms[air.name] = Room(
            kind=air.kind,
            temperature=temperature,
            from_balance=given[side] is None,
            heat_flow=None if endless[side] else float(flows[side]) + 0.0,
            min_temperature=lowest,
            max_temperature=float(warm_weights @ temperatures),
            coldest_point=model.place(coldest),
            warmest_point=model.place(warmest),
            f_rsi=f_rsi,
            weights={other.name: float(weight) for other, weight in zip(model.environments, weights, strict=True)},
            mould_humidity=iso13788.critical_humidity(lowest, temperature) if moist else None,
            condensation_humidity=iso13788.critical_humidity(lowest, temperature, surface_humidity=1)
            if moist
            else None,
        )
    return rooms


def _shares(weights: Floats) -> Floats:
    """Weights from 0 to 1, as the exact ones are. Cubic elements can overshoot slightly where a field is flat."""
    clipped = np.maximum(weights, 0.0)
    return np.asarray(clipped / clipped.sum())
