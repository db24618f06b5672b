"""What ψ and χ subtract from L, and the differences themselves."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge.analysis.bounded import Bounded, BySystem, combine, exactly
from coldbridge.analysis.records import FlankLayer, Pair, Term
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.geometry.envelope.cuts import Cut, Layers
from coldbridge.geometry.envelope.lengths import Dimensioning, Measured
from coldbridge.geometry.model.model import Model

Sizes = Mapping[System, float | None]
Slopes = Mapping[str, float]
"""∂U/∂λ of a term, by the name of the material."""


@dataclass(frozen=True)
class Subtraction:
    """The terms of a model, for all pairs of environments.

    Attributes:
        terms: Empty if the model has no ψ or χ.
        slopes: Those of each term, in 2D.
        trouble: Why a value that the model should have is missing, each with what to supply.
        absent: Why the model has no ψ or χ by its nature.
        remarks: Choices made that the user should know of.
    """

    terms: Sequence[Term] = ()
    slopes: Sequence[Slopes] = ()
    trouble: Sequence[str] = ()
    absent: str = ""
    remarks: Sequence[str] = ()


def times(factor: BySystem | Bounded, sizes: Sizes) -> BySystem:
    """A U or a ψ times a length or an area, in each system."""
    products = []
    for system in SYSTEMS:
        each, size = factor[system] if isinstance(factor, BySystem) else factor, sizes[system]
        products.append(None if each is None or size is None else combine((size, each)))
    return BySystem(*products)


def remainder(coupling: Bounded | None, terms: Iterable[Term]) -> BySystem:
    """L less the terms, in each system in which all of them are known."""
    if coupling is None or math.isinf(coupling.upper):
        return BySystem()
    losses = [term.loss for term in terms]
    found = []
    for system in SYSTEMS:
        known = [(-1.0, loss) for each in losses if (loss := each[system]) is not None]
        found.append(combine((1.0, coupling), *known) if len(known) == len(losses) else None)
    return BySystem(*found)


def listed(layers: Layers) -> tuple[FlankLayer, ...]:
    """Layers as a result lists them."""
    return tuple(FlankLayer(material.name, material.conductivity, thickness) for material, thickness in layers)


def plane_term(cut: Cut, u: float, at: Point, *, length: Sizes | None = None, area: Sizes | None = None) -> Term:
    """The term U × length, or U × area, of the flank behind a cut."""
    warm, cold = cut.sides[cut.warm], cut.sides[1 - cut.warm]
    return Term(
        kind="plane",
        between=(warm.environment.name, cold.environment.name),
        at=at,
        origin="layers" if u == cut.U else "given",
        loss=times(exactly(u), length or area or {}),
        layers=listed(cut.layers[:: -1 if cut.warm else 1]),
        resistances=(warm.resistance, cold.resistance),
        U=u,
        length=length,
        area=area,
    )


def layer_slopes(term: Term) -> Slopes:
    """∂U/∂λ of a plane term."""
    slopes: dict[str, float] = {}
    for layer in term.layers if term.origin == "layers" else ():
        slope = ((term.U or 0.0) / layer.conductivity) ** 2 * layer.thickness
        slopes[layer.material] = slopes.get(layer.material, 0.0) + slope
    return slopes


def flank_terms(model: Model, flanks: Iterable[Measured]) -> list[Term]:
    """The terms of measured flanks of a 2D model."""
    return [plane_term(each.cut, each.U, model.place(each.cut.middle), length=each.length) for each in flanks]


def plane_subtraction(model: Model, cuts: list[Cut]) -> Subtraction:
    """The terms of a 2D model without a ground."""
    dimensioning = Dimensioning(model, cuts)
    terms = flank_terms(model, dimensioning.flanks())
    if not terms and (len(model.environments) == 1 or not dimensioning.unexplained()):
        return Subtraction(absent=Message("flank.no_psi"))
    for cut in dimensioning.unexplained():
        return Subtraction(trouble=[Message("flank.unknown_at_cut", at=model.place(cut.middle))])
    remarks = list(dimensioning.remarks)
    if model.detail.reference and not dimensioning.used_reference:
        remarks.append(Message("flank.reference_unused"))
    trouble = list(dimensioning.reasons)
    if trouble and any(piece.cavity.cavity == "frame" for piece in model.cavities):
        trouble.append(Message("frame.not_declared"))
    return Subtraction(terms, [layer_slopes(term) for term in terms], trouble, remarks=remarks)


def of_envelope(model: Model, terms: Iterable[Term]) -> tuple[Term, ...]:
    """Those terms that lie between a heated room and the outside."""
    kinds = {air.name: air.kind for air in model.environments}
    return tuple(term for term in terms if [kinds[name] for name in term.between] == ["internal", "external"])


def pairs_of(steady: SteadyState, terms: Sequence[Term]) -> tuple[Pair, ...]:
    """L, and ψ or χ, for each pair of environments. Without any terms there is no ψ or χ."""
    model, pairs = steady.model, []
    airs = model.environments
    # Where two airs meet on the solid, the element between them has no cut, and nothing was subtracted for it.
    meeting = set(map(frozenset, model.sides[model.mesh.patch[model.surface_mesh.neighbours]].tolist()))
    for first, second in combinations(range(len(airs)), 2):
        between, coupling = (airs[first].name, airs[second].name), steady.coupling(first, second)
        own = tuple(term for term in terms if set(term.between) == set(between))
        left = remainder(coupling, own) if terms and {first, second} not in meeting else BySystem()
        plane = steady.model.layout is not None
        pairs.append(Pair(between, coupling, left if plane else None, None if plane else left, own))
    return tuple(pairs)
