"""The U of each element of a 2D envelope, and the terms that it gives."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge.analysis.bounded import Bounded, BySystem, combine, exactly
from coldbridge.analysis.records import FlankLayer, Origin, Term
from coldbridge.analysis.steady_state import SteadyState, steady_state
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.geometry.detail.detail import RANK
from coldbridge.geometry.envelope.bays import bay_model, strip_model
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.joinery import JOINT, is_window_block, joinery_model
from coldbridge.geometry.envelope.lengths import Measured
from coldbridge.geometry.envelope.profile import Layers, Slice
from coldbridge.geometry.envelope.rhythm import Rhythm
from coldbridge.geometry.meshing.surface_mesh import NEAR
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

Sizes = Mapping[System, float | None]
Slopes = Mapping[str, float]
"""∂U/∂λ of a term, by the name of the material."""
NOTED = 0.05
"""A given U is remarked on if it is off that of the drawing by this share."""
_FELT = 0.02
"""In W/(m·K)."""


@dataclass(frozen=True)
class Transmittance:
    """A U with where it comes from. ``bay`` is the width that was solved for it."""

    U: Bounded
    origin: Origin
    slopes: Slopes
    bay: float | None = None


@dataclass(frozen=True, eq=False)
class Proof:
    """A line across an element, at its cut, along which the heat must flow as it does in the element alone.

    Attributes:
        points: The faces and interfaces from the warm side, and ``resistances`` those from air to air.
        warm: The rank of the warm side.
        expected: What `dissipation` gives for the element alone.
    """

    at: Point
    points: Floats
    resistances: Floats
    warm: int
    expected: float

    def dissipation(self, steady: SteadyState, offset: Floats | float = 0.0) -> float:
        """Σ Δθ²/R along the line for 1 K, in W/(m²K): by so much L grows with each metre that the cut moves out."""
        warm = np.array([RANK[air.kind] >= self.warm for air in steady.model.environments], dtype=float)
        temperatures = steady.converged.heat.at(self.points + offset) @ warm
        drops = np.diff([1.0, *temperatures, 0.0])[self.resistances > 0]
        return float(drops**2 @ (1 / self.resistances[self.resistances > 0]))


def times(factor: BySystem | Bounded, sizes: Sizes) -> BySystem:
    """A U or a ψ times a length or an area, in each system."""
    products = []
    for system in SYSTEMS:
        each, size = factor[system] if isinstance(factor, BySystem) else factor, sizes[system]
        products.append(None if each is None or size is None else combine((size, each)))
    return BySystem(*products)


def listed(layers: Layers) -> tuple[FlankLayer, ...]:
    """Layers as a result lists them."""
    return tuple(FlankLayer(material.name, material.conductivity, thickness) for material, thickness in layers)


def plane_term(
    cut: Cut, u: Transmittance, at: Point, *, length: Sizes | None = None, area: Sizes | None = None
) -> Term:
    """The term U × length, or U × area, of the element behind a cut."""
    warm, cold = cut.sides[cut.warm], cut.sides[1 - cut.warm]
    return Term(
        kind="plane",
        between=(warm.environment.name, cold.environment.name),
        at=at,
        origin=u.origin,
        loss=times(u.U, length or area or {}),
        layers=listed(cut.layers[:: -1 if cut.warm else 1]),
        resistances=(warm.resistance, cold.resistance),
        U=u.U.value,
        length=length,
        area=area,
        bay=u.bay,
    )


def solved(steady: SteadyState, cut: Cut, width: float, origin: Origin) -> Transmittance:
    """The U of a piece of the element behind a cut, which has been solved alone and is so wide."""
    room = cut.sides[cut.warm].environment if cut.sides else next(face for face in cut.faces if face).environment
    warm = np.array([float(air == room) for air in steady.model.environments])
    slopes = {name: slope / width for name, slope in steady.slopes(warm, 1 - warm).items()}
    u = combine((1 / width, steady.between(warm, 1 - warm)))
    return Transmittance(u, origin, slopes, None if origin == "alone" else round(width, 9))


class Transmittances:
    """Finds the U of the elements of one 2D model. What must be solved for that is solved once.

    Attributes:
        remarks: What the user should know of the values so far, and ``faults`` what is wrong with them.
    """

    def __init__(self, model: Model, tolerance: float) -> None:
        self.model, self.tolerance = model, tolerance
        self.remarks: dict[str, None] = {}
        self.faults: dict[str, None] = {}
        self._bays: dict[Rhythm, SteadyState] = {}

    def place(self, point: Floats) -> Point:
        """A point of the model as the result gives it."""
        return self.model.place(point)

    def terms(self, element: Measured) -> list[tuple[Term, Slopes]]:
        """Its term. One more holds the odd part of a bay at its cut, so that it does not matter where that is made."""
        cut, u = element.cut, self.of(element)
        head = cut.rhythm.head if cut.rhythm and u.origin == "bay" and element.at_cut and not _tapers(cut) else 0.0
        if head and cut.rhythm and head >= (element.length["internal"] or 0.0):
            head %= cut.rhythm.pitch
        parts = [(element, u)]
        if head and all(spans and spans[0][0] < NEAR < spans[0][1] - head for spans in element.spans.values()):
            rest = {s: spans and ((head, spans[0][1]), *spans[1:]) for s, spans in element.spans.items()}
            odd = replace(element, spans=dict.fromkeys(SYSTEMS, ((0.0, head),)))
            parts = [(replace(element, spans=rest), u), (odd, self.of_strip(cut, head))]
        return [(self.term(*part), part[1].slopes) for part in parts]

    def term(self, element: Measured, u: Transmittance) -> Term:
        """U × length, with its measuring line."""
        cut = element.cut
        term = plane_term(cut, u, self.place(cut.middle), length=element.length)
        if cut.unread:
            term = replace(term, layers=(), U=cut.given_u)
        line = {s: tuple((self.place(a), self.place(b)) for a, b in element.line(s)) for s in SYSTEMS}
        return replace(term, kind="opening" if u.origin == "alone" else "plane", line=line)

    def of(self, element: Measured) -> Transmittance:
        """The U that is given, or else the element's own."""
        cut, given = element.cut, element.cut.given_u
        if given is None:
            return self.own(element)
        # The U of a window with a frame is not that of its layers. A joint is no frame.
        framed = cut.joinery and cut.joinery.framed and cut.clear and cut.joinery.edge - cut.clear.end > JOINT
        if element.at_cut and not cut.doubt and not framed:
            own, at = self.own(element).U.value, self.place(cut.middle)
            error = abs(own - given) * (element.length["internal"] or 0.0)
            if (cut.joinery or is_window_block(cut)) and error > _FELT:
                remedy = _remedy(cut, given)
                self.faults[Message("flank.block_differs", at=at, given=given, own=own, error=error, remedy=remedy)] = (
                    None
                )
            elif not math.isclose(given, own, rel_tol=NOTED):
                self.remarks[Message("flank.given_u_differs", at=at, given=given, own=own)] = None
        elif not element.at_cut and cut.length and not cut.doubt:
            own, at = self.own(element).U.value, self.place(cut.middle)
            if not math.isclose(given, own, rel_tol=NOTED):
                self.remarks[Message("flank.stretch_u_differs", at=at, given=given, own=own)] = None
        return layered(element) if given == cut.U and not _tapers(cut) else Transmittance(exactly(given), "given", {})

    def own(self, element: Measured) -> Transmittance:
        """Of the element as it is drawn."""
        cut = element.cut
        if cut.joinery and cut.joinery.marked and not cut.doubt:
            return solved(steady_state(joinery_model(self.model, cut), self.tolerance), cut, cut.joinery.edge, "alone")
        return self.with_members(element, self.of_bay(cut)) if self.repeats(cut) else layered(element)

    def repeats(self, cut: Cut) -> bool:
        """Whether the element behind a cut has members."""
        return cut.rhythm is not None

    def with_members(self, element: Measured, bay: Transmittance) -> Transmittance:
        """The U of a bay, or for a taper its mean with what the members add in that bay."""
        cut, place = element.cut, self.place(element.cut.middle)
        if cut.clear and cut.clear.tapered:
            span = (cut.rhythm.first, cut.rhythm.first + cut.rhythm.pitch) if cut.rhythm else (0.0, 0.0)
            mean, there = layered(element), _mean(cut.clear, *span)
            slopes = {k: v + mean.slopes.get(k, 0.0) - there.slopes.get(k, 0.0) for k, v in bay.slopes.items()}
            bay = replace(bay, U=combine((1, bay.U), (1, mean.U), (-1, there.U)), slopes=slopes)
        self.remarks[Message("flank.repeating", at=place, bay=bay.bay, U=bay.U.value)] = None
        return bay

    def of_bay(self, cut: Cut) -> Transmittance:
        """Of one bay of the repeating element behind a cut."""
        assert cut.rhythm
        return solved(self._bay(cut), cut, cut.rhythm.pitch, "bay")

    def of_strip(self, cut: Cut, width: float) -> Transmittance:
        """Of the first metres of that element."""
        assert cut.rhythm
        return solved(
            steady_state(strip_model(self.model, cut.rhythm, 0, width), self.tolerance), cut, width, "part_of_bay"
        )

    def _bay(self, cut: Cut) -> SteadyState:
        assert cut.rhythm and cut.clear
        if cut.rhythm not in self._bays:
            self._bays[cut.rhythm] = steady_state(bay_model(self.model, cut.rhythm, cut.clear), self.tolerance)
        return self._bays[cut.rhythm]

    def proofs(self, element: Measured) -> Iterator[Proof]:
        """The proof of an element that ends at a cut which is no plane of symmetry."""
        cut, rhythm = element.cut, element.cut.rhythm
        if not element.at_cut or cut.symmetric or cut.joinery or cut.clear is None or len(set(cut.ranks)) < 2:
            return
        if cut.in_member or cut.length < cut_distance(cut.thickness) - 10 * NEAR or (rhythm and _tapers(cut)):
            return
        distance = max(rhythm.plane % rhythm.pitch if rhythm else 0.0, cut.rough)
        order = slice(None, None, -1 if cut.warm else 1)
        offsets = cut.clear.at(distance)
        points = cut.course.points(np.c_[np.full(len(offsets), distance), offsets])[order]
        layers = np.diff(offsets) / [material.conductivity for material in cut.clear.materials]
        resistances = np.r_[cut.sides[0].resistance, layers, cut.sides[1].resistance][order]
        proof = Proof(self.place(cut.middle), points, resistances, max(cut.ranks), 1 / resistances.sum())
        if rhythm:
            bay = self._bay(cut)
            offset = (rhythm.plane - distance) * cut.inward + self.model.origin - bay.model.origin
            proof = replace(proof, expected=proof.dissipation(bay, offset))
        yield proof


def _remedy(cut: Cut, given: float) -> Message:
    """How to draw a window so that it has the U that it is given."""
    left = 1 / given - sum(side.resistance for side in cut.sides)
    if len(cut.layers) > 1 or left <= 0:
        return Message("flank.redraw_layers")
    return Message("flank.redraw_block", name=cut.layers[0][0].name, conductivity=cut.thickness / left)


def _tapers(cut: Cut) -> bool:
    return bool(cut.clear and cut.clear.tapered)


def layered(element: Measured) -> Transmittance:
    """The U of an element's layers; of a taper, the mean over its length."""
    cut = element.cut
    if cut.clear and cut.clear.tapered:
        spans = element.spans["overall_internal"] or ((0.0, cut.length),)
        return _mean(cut.clear, spans[0][0], spans[-1][1])
    slopes: dict[str, float] = {}
    for material, thickness in cut.layers:
        slopes[material.name] = slopes.get(material.name, 0.0) + (cut.U / material.conductivity) ** 2 * thickness
    return Transmittance(exactly(cut.U), "layers", slopes)


def _mean(clear: Slice, low: float, high: float) -> Transmittance:
    u, each = clear.mean(low, high)
    slopes: dict[str, float] = {}
    for material, slope in zip(clear.materials, each.tolist(), strict=True):
        slopes[material.name] = slopes.get(material.name, 0.0) + slope
    return Transmittance(exactly(u), "taper", slopes)
