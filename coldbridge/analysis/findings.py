"""All that a solve finds which does not depend on the air temperatures."""

from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge.analysis import checks, derived, plausibility
from coldbridge.analysis.bounded import Bounded, BySystem
from coldbridge.analysis.chi import settling, solid_subtraction
from coldbridge.analysis.ground import ground_subtraction, through_crawl_space
from coldbridge.analysis.periodic import heat_capacities, yearly_response
from coldbridge.analysis.records import Check, EquivalentLayer, FrameValue, GroundWorking, Pair, Sensitivity, Term
from coldbridge.analysis.solution import Progress, Solution, of_kind, solution_of
from coldbridge.analysis.subtraction import Subtraction, of_envelope, pairs_of, plane_subtraction, remainder
from coldbridge.analysis.ventilation import ventilation_matrix
from coldbridge.geometry.build import Built


@dataclass(frozen=True, eq=False)
class Findings:
    """The fields of a result that new temperatures leave as they are.

    Attributes:
        ventilation: What the air through unheated spaces adds to the matrix K.
        coupling: L from all heated rooms to the outside, ``bridge`` its ψ or χ, and ``terms`` their difference.
        response: The flow from the rooms under a yearly wave outside, if periodic heat flow is asked for.
    """

    built: Built
    solution: Solution
    ventilation: Floats
    coupling: Bounded | None
    bridge: BySystem
    terms: tuple[Term, ...]
    pairs: tuple[Pair, ...]
    checks: dict[str, Check]
    sensitivity: dict[str, Sensitivity]
    frame: FrameValue | None
    ground: GroundWorking | None
    response: complex | None
    equivalent_layer: EquivalentLayer | None
    notes: tuple[str, ...]


def find(built: Built, tolerance: float, progress: Progress | None) -> Findings:
    """Work out what to subtract, solve the model, and check it."""
    model, detail = built.model, built.model.detail
    ventilation = ventilation_matrix(built)
    subtraction, ground = _subtraction(built, tolerance)
    periodic = bool(detail.ground and detail.ground.amplitude)
    if periodic:
        heat_capacities(model)
        if ground is None:
            why = " ".join(subtraction.trouble) or subtraction.absent
            raise InputError(f"Periodic heat flow needs a 2D model that has a ψ on the ground. {why}")
    settle = settling(model, subtraction) if not model.layout else None
    solution = solution_of(model, tolerance, surfaces=True, settle=settle, progress=progress)

    coupling, warm, cold = solution.envelope(), of_kind(model, "internal"), of_kind(model, "external")
    suspended = ground is not None and ground.floor == "suspended"
    if suspended:
        coupling, warm = through_crawl_space(solution, ventilation)
        cold = 1 - warm
    terms = of_envelope(model, subtraction.terms)
    finite = coupling is not None and np.isfinite(coupling.upper)
    missing = "" if finite else "No finite L leads from a heated room to the outside, so only pairs can have ψ or χ."
    found = {
        "cut_planes": checks.cut_planes(built),
        "mesh": checks.mesh(solution),
        "balance": checks.balance(solution),
        "boundaries": plausibility.boundaries(built),
        "flanks": checks.flanks(subtraction, missing=missing),
    }
    if detail.simplifications:
        found["simplifications"] = checks.simplifications(detail.simplifications)
    layer = detail.bridged_layer
    return Findings(
        built=built,
        solution=solution,
        ventilation=ventilation,
        coupling=coupling,
        bridge=remainder(coupling, terms) if subtraction.terms else BySystem(),
        terms=terms,
        pairs=pairs_of(solution, () if suspended else subtraction.terms),
        checks=found,
        sensitivity=derived.sensitivities(model, solution.slopes(warm, cold), subtraction, terms) if finite else {},
        frame=derived.frame_value(built, coupling) if detail.frame else None,
        ground=ground,
        response=yearly_response(solution, ventilation) if periodic and finite else None,
        equivalent_layer=derived.equivalent_layer(model, layer, coupling if finite else None, terms) if layer else None,
        notes=(*detail.notes, *subtraction.remarks, *_remarks(built, suspended)),
    )


def _subtraction(built: Built, tolerance: float) -> tuple[Subtraction, GroundWorking | None]:
    if built.site:
        return ground_subtraction(built, built.site, tolerance)
    if built.model.detail.frame:
        return Subtraction(absent="A frame with its panel has a U_f, and no ψ."), None
    if built.model.layout:
        return plane_subtraction(built.model, built.cuts), None
    return solid_subtraction(built, tolerance), None


def _remarks(built: Built, suspended: bool) -> list[str]:
    remarks = []
    if of_kind(built.model, "unheated").any() and not suspended:
        remarks.append("The total counts the direct path to the outside only. The pairs give those to unheated spaces.")
    if built.site and not built.model.layout:
        remarks.append("ISO 10211 defines f_Rsi in 3D only for models without soil. It is given here all the same.")
    return remarks
