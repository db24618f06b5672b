"""What ψ and χ subtract from L, and the differences themselves."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded, BySystem, combine
from coldbridge.analysis.records import Pair, Term
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.analysis.transmittance import Proof, Slopes, Transmittances
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.geometry.envelope.chain import are_opposite, step_between
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.lengths import Dimensioning, Measured
from coldbridge.geometry.envelope.sections import runs_through
from coldbridge.geometry.model.model import Model
from coldbridge.standards.iso10211 import cut_distance

_ROUNDED, _SHARE_ROUNDED = 1e-8, 1e-7
"""What the envelope's rounding can do to a measure: in m or m², and beyond that as a share of it."""


@dataclass(frozen=True)
class Subtraction:
    """The terms of a model, for all pairs of environments.

    Attributes:
        terms: Empty if the model has no ψ or χ.
        slopes: Those of each term, in 2D.
        trouble: Why a value that the model should have is missing, each with what to supply.
        absent: Why the model has no ψ or χ by its nature.
        remarks: Choices made that the user should know of.
        proofs: Where the solution must show that an element is what was subtracted for it.
        extent: The length or the area of a model that is one plane element, or a bay of one.
        bay: The U of that element, if the model holds no whole number of its bays.
    """

    terms: Sequence[Term] = ()
    slopes: Sequence[Slopes] = ()
    trouble: Sequence[str] = ()
    absent: str = ""
    remarks: Sequence[str] = ()
    proofs: Sequence[Proof] = ()
    extent: float | None = None
    bay: Bounded | None = None


def remainder(coupling: Bounded | None, terms: Iterable[Term], width: float = 1.0) -> BySystem:
    """L for each metre of ``width``, less the terms, in each system in which all of them are known."""
    if coupling is None or math.isinf(coupling.upper):
        return BySystem()
    terms = tuple(terms)
    losses = [term.loss for term in terms]
    found = []
    for system in SYSTEMS:
        known = [(-1.0, loss) for each in losses if (loss := each[system]) is not None]
        slack = sum(_rounding(term, abs(term.loss[system] or 0.0)) for term in terms)
        parts = ((1 / width, coupling), *known, (1.0, Bounded(0.0, -slack, slack)))
        found.append(combine(*parts) if len(known) == len(losses) else None)
    return BySystem(*found)


def _rounding(term: Term, loss: float) -> float:
    """By how much a term's loss may be off that of the exact model, since its measures are rounded."""
    u = term.U or 0.0
    return u * _ROUNDED + loss * (_SHARE_ROUNDED + u * sum(_ROUNDED / layer.conductivity for layer in term.layers))


def divided(coupling: Bounded, size: float) -> Bounded:
    """L over a length or an area of the envelope, with bounds that allow for its rounding."""
    slack = coupling.upper * (_SHARE_ROUNDED + _ROUNDED / size)
    return combine((1 / size, coupling), (1 / size, Bounded(0.0, -slack, slack)))


def plane_subtraction(cuts: list[Cut], values: Transmittances) -> Subtraction:
    """The terms of a 2D model without a ground."""
    model = values.model
    envelope = Dimensioning(model, cuts)
    unexplained = envelope.unexplained()
    if not envelope.elements and (len(model.environments) == 1 or not unexplained):
        return Subtraction(absent=Message("flank.no_psi"))
    for cut in unexplained:
        return Subtraction(trouble=[Message("flank.unknown_at_cut", at=model.place(cut.middle))])
    terms, slopes = zip(*(part for element in envelope.elements for part in values.terms(element)), strict=True)
    trouble = [*envelope.reasons, *values.faults]
    if trouble and not model.detail.opening and any(piece.cavity.cavity == "frame" for piece in model.cavities):
        trouble.append(Message("frame.not_declared"))
    proofs = [proof for element in envelope.elements for proof in values.proofs(element)]
    remarks = [*envelope.remarks, *values.remarks]
    extent, own = _extent(cuts, envelope.elements), envelope.elements[0]
    if extent and not trouble and all(_in_a_rib(each.cut, extent) for each in envelope.elements):
        return Subtraction(absent=Message("flank.no_clear_field", at=model.place(own.cut.middle)), extent=extent)
    # Between planes of symmetry the model is the bay. Other cuts may fall anywhere in the rhythm.
    odd = extent and not all(each.cut.symmetric for each in envelope.elements)
    bay = (
        values.own(own).U
        if odd and any(each.cut.rhythm and each.cut.rhythm.head for each in envelope.elements)
        else None
    )
    return Subtraction(terms, slopes, trouble, remarks=remarks, proofs=proofs, extent=extent, bay=bay)


def _in_a_rib(cut: Cut, extent: float) -> bool:
    """Whether the layers at a plane of symmetry are no clear field: they fill little of the bay, and lose more."""
    if not cut.symmetric or cut.clear is None or cut.rhythm or cut.given:
        return False
    alike = sum(each.width for each in cut.slices if each.continues(cut.clear))
    return alike < extent / 2 and sum((each.U - cut.clear.U) * each.width for each in cut.slices) < 0


def _extent(cuts: list[Cut], elements: Sequence[Measured]) -> float | None:
    """The distance between the cuts of a model that is all one element, unless it is a bridge with its two flanks."""
    own = [cut for cut in cuts if any(cut.ranks) or not cut.sides]
    if len(elements) != 2 or own != [element.cut for element in elements] or not are_opposite(*own):
        return None
    first, second = own
    apart = float(first.course.local(second.middle)[0])
    if first.clear is None or second.clear is None or first.joinery or second.joinery or step_between(first, second):
        return None
    regular = runs_through(first, own) or bool(first.rhythm and second.rhythm and first.length + second.length > apart)
    bay = all(cut.symmetric or cut.length < cut_distance(cut.thickness) for cut in own)
    return apart if first.clear.is_built_like(second.clear) and (regular or bay) else None


def of_envelope(model: Model, terms: Iterable[Term]) -> tuple[Term, ...]:
    """Those terms that lie between a heated room and the outside."""
    kinds = {air.name: air.kind for air in model.environments}
    return tuple(term for term in terms if [kinds[name] for name in term.between] == ["internal", "external"])


def pairs_of(steady: SteadyState, terms: Sequence[Term], *, width: float | None = 1.0) -> tuple[Pair, ...]:
    """L for each pair of environments, with ψ if the model stands for a ``width`` of its junction, and else with χ.

    Without any terms there is neither.
    """
    model, pairs = steady.model, []
    airs = model.environments
    # Where two airs meet on the solid, the element between them has no cut, and nothing was subtracted for it.
    meeting = set(map(frozenset, model.sides[model.mesh.patch[model.surface_mesh.neighbours]].tolist()))
    for first, second in combinations(range(len(airs)), 2):
        between, coupling = (airs[first].name, airs[second].name), steady.coupling(first, second)
        own = tuple(term for term in terms if set(term.between) == set(between))
        known = terms and {first, second} not in meeting and (own or airs[first].kind == "internal")
        left = remainder(coupling, own, width or 1.0) if known else BySystem()
        pairs.append(Pair(between, coupling, left if width else None, None if width else left, own))
    return tuple(pairs)
