"""A 3D junction. Its χ subtracts U × area of plane flanks, and ψ × length of linear ones from their 2D solutions."""

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import message_of
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import BySystem
from coldbridge.analysis.kinds.junction import Junction
from coldbridge.analysis.records import Term
from coldbridge.analysis.steady_state import TOLERANCES, Settle, of_kind, steady_state
from coldbridge.analysis.subtraction import Sizes, Subtraction, flank_terms, of_envelope, pairs_of, plane_term, times
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.envelope.areas import Line, Takeoff, UnclearError
from coldbridge.geometry.model.model import Model

SETTLED, SETTLED_FASTENER = 1e-3, 1e-4
"""Refinement goes on until χ changes by less than this, in W/K."""
LARGEST_FASTENER = 0.05
"""A bridge in a plain element counts as a fastener up to this χ."""


class SolidJunction(Junction):
    """A 3D detail without a ground."""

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
    try:
        takeoff = Takeoff(model, geometry.sections)
    except UnclearError as error:
        return Subtraction(trouble=[message_of(error)])
    terms = [plane_term(plane.cut, plane.U, model.place(plane.at), area=plane.area) for plane in takeoff.planes]
    if not terms:
        return Subtraction(absent=Message("flank.no_chi"))
    for line in takeoff.lines:
        terms += _linear_terms(model, line, min(TOLERANCES[2], tolerance / 10))
    return Subtraction(terms, trouble=list(takeoff.reasons), remarks=list(takeoff.remarks))


def _linear_terms(model: Model, line: Line, tolerance: float) -> list[Term]:
    flat = line.section.model
    terms = []
    for pair in pairs_of(steady_state(flat, tolerance), flank_terms(flat, line.flanks)):
        own = [cut for cut in line.runs if {side.environment.name for side in cut.sides} == set(pair.between)]
        length, psi = _mean([line.runs[cut] for cut in own or line.runs]), pair.psi or BySystem()
        at = model.place(line.section.middle)
        terms.append(Term("linear", pair.between, at, "section", times(psi, length), psi=psi, length=length))
    return terms


def _mean(runs: list[Sizes]) -> Sizes:
    known = {system: [run for each in runs if (run := each[system]) is not None] for system in SYSTEMS}
    return {system: sum(each) / len(runs) if len(each) == len(runs) else None for system, each in known.items()}


def settling(model: Model, subtraction: Subtraction) -> Settle | None:
    """What tells the refinement that χ has settled."""
    terms = of_envelope(model, subtraction.terms)
    if not subtraction.terms:
        return None
    warm = of_kind(model, "internal") if terms else np.eye(len(model.environments))[0]
    cold = of_kind(model, "external") if terms else 1 - warm
    plain = all(term.kind == "plane" for term in subtraction.terms)
    subtracted = sum(term.loss.overall_internal or 0.0 for term in terms or subtraction.terms)

    def settle(matrix: Floats) -> tuple[float, float]:
        chi = float(-warm @ matrix @ cold) - subtracted
        return chi, SETTLED_FASTENER if plain and abs(chi) < LARGEST_FASTENER else SETTLED

    return settle
