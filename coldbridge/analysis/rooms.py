"""What each environment sees at given air temperatures."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from coldbridge._base.arrays import Bools, Floats
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import combine
from coldbridge.analysis.records import OpeningValue, Room, Term
from coldbridge.analysis.steady_state import SteadyState, air_temperatures
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.model.model import Model
from coldbridge.standards import iso13788

_MOIST_AIR = (-50.0, 80.0)
"""The temperatures between which humidities are given."""


def unit_temperatures(steady: SteadyState, ventilation: Floats, given: Sequence[float | None]) -> Floats | None:
    """The air temperatures on a scale from 0 outside to 1 inside, if all heated rooms have the same.

    The outside is the coldest external environment.
    """
    airs = steady.model.environments
    inside, outside = (
        {temperature for air, temperature in zip(airs, given, strict=True) if air.kind == kind}
        for kind in ("internal", "external")
    )
    if len(inside) != 1 or not outside:
        return None
    warm, cold = inside.pop() or 0.0, min(each or 0.0 for each in outside)
    if warm == cold and not set(given) <= {None, warm}:
        return None
    scaled = [
        None if each is None else (each - cold) / (warm - cold) if warm != cold else float(air.kind == "internal")
        for air, each in zip(airs, given, strict=True)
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
        opaque = (model.sides == side) & ~_on_opening(model)
        patches = opaque if opaque.any() else None
        coldest, weights, warmest, warm_weights = converged.surface.extremes(side, ranking, patches)
        weights, warm_weights = _shares(weights), _shares(warm_weights)
        lowest, temperature = float(weights @ temperatures), float(temperatures[side])
        heated = air.kind == "internal"
        f_rsi = None
        if heated and scaled is not None:
            f_rsi = float(_shares(converged.surface.extremes(side, scaled, patches)[1]) @ scaled)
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


def opening_of(
    steady: SteadyState, ventilation: Floats, rooms: Mapping[str, Room], terms: Sequence[Term]
) -> OpeningValue | None:
    """The L of the window or door that is marked, and the coldest point of its own inner surface."""
    model, patches = steady.model, _on_opening(steady.model)
    if not patches.any():
        return None
    temperatures = np.array([room.temperature for room in rooms.values()])
    scaled = unit_temperatures(steady, ventilation, [None if r.from_balance else r.temperature for r in rooms.values()])
    ranking = temperatures if scaled is None else scaled
    found = (steady.converged.surface.extremes(side, ranking, patches)[:2] for side in np.unique(model.sides[patches]))
    point, weights = min(found, key=lambda each: float(each[1] @ ranking))
    losses = [(1.0, term.loss.internal) for term in terms if term.kind == "opening" and term.loss.internal is not None]
    f_rsi = None if scaled is None else float(_shares(weights) @ scaled)
    return OpeningValue(
        combine(*losses) if losses else None, f_rsi, float(_shares(weights) @ temperatures), model.place(point)
    )


def _on_opening(model: Model) -> Bools:
    return np.array([bool(boundary and boundary.on_opening) for boundary in model.boundaries])


def third_temperature(rooms: Mapping[str, Room]) -> Iterator[str]:
    """The note that f_Rsi is no property of the detail alone, if another temperature is given than its two."""
    inside = [room.temperature for room in rooms.values() if room.f_rsi is not None]
    outside = min((room.temperature for room in rooms.values() if room.kind == "external"), default=0.0)
    if inside and any(
        not room.from_balance and room.temperature not in (inside[0], outside) for room in rooms.values()
    ):
        yield Message("solve.f_rsi_with_third", inside=inside[0], outside=outside)


def coldest_on_window(geometry: Geometry, rooms: Mapping[str, Room]) -> Iterator[str]:
    """The note that a room's coldest point is on a window or door that is not marked as one."""
    layout = geometry.model.layout
    faces = [face for cut in geometry.cuts if cut.joinery and not cut.joinery.marked for face in cut.joinery.faces]
    for room in (room for room in rooms.values() if room.kind == "internal" and layout and faces):
        assert layout
        point = shapely.Point(room.coldest_point - geometry.model.origin)
        touching = np.flatnonzero(shapely.dwithin(np.array(layout.polygons), point, 1e-3))
        if np.isin(touching, faces).all():
            yield Message("solve.coldest_on_window", at=room.coldest_point)


def _shares(weights: Floats) -> Floats:
    """Weights from 0 to 1, as the exact ones are. Cubic elements can overshoot slightly where a field is flat."""
    clipped = np.maximum(weights, 0.0)
    return np.asarray(clipped / clipped.sum())
