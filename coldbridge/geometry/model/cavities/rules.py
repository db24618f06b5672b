"""The equivalent conductivity of a measured piece, by ISO 10077-2, ISO 6946 or EN 673."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError, message_of
from coldbridge._base.messages import Message
from coldbridge._base.simplices import components
from coldbridge.constructions.materials import Cavity
from coldbridge.geometry.model.cavities.hollow import SLENDER, Hollow
from coldbridge.geometry.model.cavities.measures import Measure
from coldbridge.standards import en673, iso6946, iso10077

STANDARDS = {"frame": "ISO 10077-2", "wall": "ISO 6946", "glazing": "EN 673"}
_THICKEST_PANE = 0.025


@dataclass(frozen=True, eq=False)
class Airspace:
    """A measured piece. ``direction`` points from its warm side to its cold one, where it has those."""

    cavity: Cavity
    hollow: Hollow
    measure: Measure
    direction: Floats
    flow: str

    @property
    def at(self) -> Floats:
        """A point in it."""
        return np.asarray(self.hollow.centres[self.hollow.volumes.argmax()])


def airspace(cavity: Cavity, hollow: Hollow, measure: Measure, heat: Floats, *, plan: bool) -> Airspace:
    """With the sense in which ``heat`` crosses it. Where that is not clear it is upward, which loses more."""
    direction = measure.direction
    along = float(direction @ heat)
    clear = abs(along) > 0.5 * np.linalg.norm(heat) or (along and measure.width > SLENDER * measure.depth)
    main = -1 if abs(direction[-1]) > 1e-6 else np.abs(direction).argmax()
    direction = direction * np.sign(along if clear else direction[main])
    if plan or abs(direction[-1]) <= 0.5 + 1e-6:
        return Airspace(cavity, hollow, measure, direction, "horizontal")
    down = direction[-1] < 0 if cavity.downward is None else cavity.downward
    return Airspace(cavity, hollow, measure, direction, "down" if down else "up")


def source_of(cavity: Cavity) -> Message:
    """The rule that gives a cavity its conductivity."""
    if cavity.gas:
        return Message("cavity.source_gas")
    if cavity.openings is not None:
        return Message("cavity.source_openings", openings=cavity.openings)
    if cavity.slightly_ventilated:
        return Message("cavity.source_doubled" if cavity.cavity == "wall" else "cavity.source_ventilated")
    return Message("cavity.source", standard=STANDARDS[cavity.cavity].removeprefix("ISO "))


def conductivities(spaces: Sequence[Airspace], origin: Floats) -> Floats:
    """λ of each, before any ``openings`` count."""
    found = np.array([0.0 if space.cavity.gas else _of_air(space) for space in spaces])
    gaps = [index for index, space in enumerate(spaces) if space.cavity.gas]
    links = [pair for pair in combinations(gaps, 2) if _stacked(spaces[pair[0]], spaces[pair[1]])]
    unit = components(len(spaces), *np.array(links, dtype=np.int64).reshape(-1, 2).T) if gaps else found
    for label in np.unique(unit[gaps]):
        members = np.flatnonzero(unit == label)
        found[members] = _of_gas([spaces[index] for index in members.tolist()], origin)
    return found


def _of_air(space: Airspace) -> float:
    cavity, depth, width = space.cavity, space.measure.depth, space.measure.width
    pair = cavity.emissivities
    if cavity.cavity == "frame":
        return iso10077.cavity_conductivity(
            depth, width, slightly_ventilated=cavity.slightly_ventilated, emissivities=pair
        )
    layer = width > SLENDER * depth and depth <= iso6946.MAX_AIR_THICKNESS
    resistance = iso6946.airspace_resistance(depth, flow=space.flow, width=None if layer else width, emissivities=pair)
    return (2 if cavity.slightly_ventilated and cavity.openings is None else 1) * depth / resistance


def _stacked(first: Airspace, second: Airspace) -> bool:
    """Whether two gaps lie on either side of one pane."""
    if abs(first.direction @ second.direction) < 0.99:
        return False
    axes = first.hollow.axes_along(first.direction)
    ours, theirs = first.hollow.corners @ axes.T, second.hollow.corners @ axes.T
    apart = np.maximum(ours.min(axis=0) - theirs.max(axis=0), theirs.min(axis=0) - ours.max(axis=0))
    return bool(-1e-6 < apart[0] < _THICKEST_PANE and (apart[1:] < 0).all())


def _of_gas(spaces: Sequence[Airspace], origin: Floats) -> list[float]:
    first = spaces[0]
    try:
        gaps = [en673.Gap(s.measure.depth, s.cavity.gas or "air", emissivities=s.cavity.emissivities) for s in spaces]
    except InputError as error:
        place = first.at + origin
        raise InputError(Message("cavity.in_gap", name=first.cavity.name, at=place, cause=message_of(error))) from error
    pitch = 90.0 if first.flow == "horizontal" else float(np.degrees(np.arccos(min(abs(first.direction[-1]), 1))))
    resistances = en673.gap_resistances(gaps, pitch=pitch, downward=first.flow == "down")
    return [gap.thickness / resistance for gap, resistance in zip(gaps, resistances, strict=True)]
