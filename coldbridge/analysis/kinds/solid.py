"""A 3D junction. Its χ subtracts U × area of plane flanks, and ψ × length of linear ones from their 2D solutions."""

from dataclasses import replace

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import message_of
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge.analysis.bounded import BySystem
from coldbridge.analysis.kinds.junction import Junction
from coldbridge.analysis.records import Term
from coldbridge.analysis.settling import Settle
from coldbridge.analysis.steady_state import TOLERANCES, SteadyState, of_kind, steady_state
from coldbridge.analysis.subtraction import Subtraction, of_envelope, pairs_of
from coldbridge.analysis.transmittance import Sizes, Transmittances, plane_term, times
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.envelope.areas import Line, Takeoff, UnclearError
from coldbridge.geometry.envelope.sections import Section, axes_of_bays, runs_through
from coldbridge.geometry.model.model import Model

SETTLED, SETTLED_FASTENER = 1e-3, 1e-4
"""Refinement goes on until χ changes by less than this, in W/K."""
SETTLED_PSI = 2e-3
"""The same for the ψ of a bay, in W/(m·K)."""
LARGEST_FASTENER = 0.05
"""A bridge in a plain element counts as a fastener up to this χ."""


class SolidJunction(Junction):
    """A 3D detail without a ground."""

    bridge = "chi"

    @staticmethod
    def fits(detail: Detail) -> bool:
        return detail.dimension == 3

    def read_envelope(self) -> Subtraction:
        return solid_subtraction(self.geometry, self.tolerance)

    def settling(self, subtraction: Subtraction) -> Settle | None:
        return settling(self.model, subtraction)


def solid_subtraction(geometry: Geometry, tolerance: float) -> Subtraction:
    """The terms of a 3D model without a ground."""
    model = geometry.model
    if geometry.sections is None:
        return Subtraction(trouble=[Message("flank.no_cut_planes")])
    hints = [Message("repeats.looks_like_bay", axis=axis) for axis in axes_of_bays(geometry.sections)]
    try:
        takeoff = Takeoff(model, geometry.sections)
    except UnclearError as error:
        return Subtraction(trouble=[message_of(error)], remarks=hints)
    values = {each: _InSection(each, min(TOLERANCES[2], tolerance / 10)) for each in takeoff.sections}
    terms = [
        plane_term(plane.element.cut, values[plane.section].of(plane.element), model.place(plane.at), area=plane.area)
        for plane in takeoff.planes
    ]
    if not terms:
        return Subtraction(absent=Message("flank.no_chi"))
    # Such a model is one plane element, whatever runs through it.
    whole = len({(term.between, term.layers) for term in terms}) == 1 and all(s.is_straight for s in takeoff.sections)
    regular = all(each.symmetric or runs_through(each, takeoff.sections) for each in takeoff.sections)
    extent = sum((term.area or {})["overall_internal"] or 0.0 for term in terms) if whole and regular else None
    solved: list[SteadyState] = []
    for line in takeoff.lines:
        own = values[line.section]
        twin = next((each for each in solved if each.holds_for(own.model)), None)
        solved.append(replace(twin, model=own.model) if twin else steady_state(own.model, own.tolerance))
        terms += _linear_terms(model, line, own, solved[-1])
    faults = [fault for each in values.values() for fault in each.faults]
    remarks = [*takeoff.remarks, *(remark for each in values.values() for remark in each.remarks), *hints]
    return Subtraction(terms, trouble=[*takeoff.reasons, *faults], remarks=remarks, extent=extent or None)


class _InSection(Transmittances):
    def __init__(self, section: Section, tolerance: float) -> None:
        super().__init__(section.model, tolerance)
        self.section = section

    def place(self, point: Floats) -> Point:
        return self.section.owner.place(self.section.lift(point + self.model.origin))


def _linear_terms(model: Model, line: Line, values: Transmittances, steady: SteadyState) -> list[Term]:
    terms, flat = [], [term for element in line.flanks for term, _ in values.terms(element)]
    for pair in pairs_of(steady, flat):
        own = [cut for cut in line.runs if {side.environment.name for side in cut.sides} == set(pair.between)]
        length, psi = _mean([line.runs[cut] for cut in own or line.runs]), pair.psi or BySystem()
        at = model.place(line.section.middle)
        terms.append(Term("linear", pair.between, at, "section", times(psi, length), psi=psi, length=length))
    return terms


def _mean(runs: list[Sizes]) -> Sizes:
    known = {system: [run for each in runs if (run := each[system]) is not None] for system in SYSTEMS}
    return {system: sum(each) / len(runs) if len(each) == len(runs) else None for system, each in known.items()}


def settling(model: Model, subtraction: Subtraction, width: float | None = None) -> Settle | None:
    """What tells the refinement that χ has settled, or the ψ of a bay of this ``width``."""
    terms = of_envelope(model, subtraction.terms)
    if not subtraction.terms:
        return None
    warm = of_kind(model, "internal") if terms else np.eye(len(model.environments))[0]
    cold = of_kind(model, "external") if terms else 1 - warm
    plain = not width and all(term.kind == "plane" for term in subtraction.terms)
    subtracted = sum(term.loss.overall_internal or 0.0 for term in terms or subtraction.terms)

    def settle(matrix: Floats) -> tuple[float, float]:
        chi = float(-warm @ matrix @ cold) / (width or 1.0) - subtracted
        return chi, SETTLED_FASTENER if plain and abs(chi) < LARGEST_FASTENER else SETTLED_PSI if width else SETTLED

    return settle
