"""The checks that ISO 10211 asks for: cut planes, mesh, balance and simplifications; and that of the flanks."""

from collections.abc import Iterable, Sequence
from functools import reduce

from coldbridge._base import limits
from coldbridge._base.messages import GIVEN, Joined, Message, parts_of
from coldbridge.analysis.records import Check, Notice, Verdict
from coldbridge.analysis.refine import Shortfall
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.analysis.subtraction import Subtraction
from coldbridge.fem.verify import agreement
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.options import Simplification
from coldbridge.geometry.envelope.extension import needs_of
from coldbridge.geometry.ground.drawn_soil import soil_faults
from coldbridge.geometry.meshing.curved import VOLUME_ERROR
from coldbridge.geometry.model.model import Model
from coldbridge.standards import iso10211

BALANCE = 1e-4
UNDISTURBED = 0.02
"""By how much ψ may still change with each metre that a cut moves, in W/(m²K)."""
SAME_COUPLING, SAME_TEMPERATURE = 1e-5, 1e-4
"""What an iterative solver may leave of L, and of the range of temperatures."""
_MOST_FAULTS = 6


def check_of(clause: str, faults: Sequence[str], otherwise: str, *, advice: str = "") -> Check:
    """A check that fails with the first few faults, if there are any. ``advice`` stands before them."""
    faults = list(dict.fromkeys(faults))
    more = [Message("check.more", count=len(faults) - _MOST_FAULTS)] if len(faults) > _MOST_FAULTS else []
    return Check(not faults, clause, Joined([advice, *faults[:_MOST_FAULTS], *more]) if faults else otherwise)


def notices(notes: Iterable[str], checks: Iterable[Check]) -> tuple[Notice, ...]:
    """Each note, and then each single statement of the checks that failed."""
    faults = (part for check in checks if not check.passed for part in parts_of(check.message))
    return (
        *(Notice(getattr(note, "code", GIVEN), "note", note, getattr(note, "at", None)) for note in notes),
        *(Notice(getattr(fault, "code", GIVEN), "error", fault, getattr(fault, "at", None)) for fault in faults),
    )


def cut_planes(geometry: Geometry) -> Check:
    """Each flank against d_min or a plane of symmetry."""
    model = geometry.model
    if geometry.sections is None:
        return check_of("7.2.3", [Message("cut.no_planes")], "")
    needs = needs_of(model, geometry.cuts or geometry.sections)
    # A face that leans from the very cut leaves the flank no length, however far it is drawn.
    askew = [need for need in needs if need.missing and not (model.layout or need.length or need.cut.square)]
    faults: list[str] = [
        Message("cut.too_short", at=model.place(need.cut.middle), length=need.length, needed=need.needed)
        for need in needs
        if need.missing and need not in askew
    ]
    advice = Message("cut.lengthen") if faults else ""
    faults += [Message("cut.not_square", at=model.place(need.cut.middle)) for need in askew]
    faults += [
        Message("cut.not_square", at=model.place(cut.middle))
        for cut in geometry.cuts
        if all(cut.faces)
        and not cut.sides
        and not (cut.symmetric or model.detail.frame or cut.contact or cut.is_beyond_rooms)
    ]
    message = Message("cut.long_enough" if needs else "cut.none")
    if waived := list(dict.fromkeys(need.waived for need in needs if need.waived)):
        ends = reduce(lambda first, second: Message("cut.either", first=first, second=second), waived)
        message = Message("cut.long_enough_or_waived", ends=ends)
    faults += soil_faults(model) if geometry.footprint is None else ()
    soil = Message("cut.soil_extents") if geometry.footprint else ""
    return check_of("7.2.3", faults, Joined([message, soil]), advice=advice)


def mesh(steady: SteadyState) -> Check:
    """The width of the bracket, and the comparison of n and 2n unknowns."""
    converged, last = steady.converged, steady.converged.steps[-1]
    parts = [_unsettled(steady.model, converged.shortfall)] if converged.shortfall else []
    if converged.infinite.any():
        parts += [Message("mesh.infinite_coupling"), *([] if parts else [Message("mesh.temperatures_settled")])]
    else:
        parts.append(Message("mesh.bounds", gap=last.gap, unknowns=last.unknowns, tolerance=steady.tolerance))
    if converged.doubling is not None:
        parts.append(Message("mesh.doubling", unknowns=converged.coarse_unknowns, percent=100 * converged.doubling))
    return Check(converged.met, "C.2", Joined(parts))


def _unsettled(model: Model, shortfall: Shortfall) -> Message:
    at, factor = model.place(shortfall.place), max(shortfall.factor, 1.1)
    quantities = {
        "gap": Message("mesh.unsettled_gap", at=at, factor=factor),
        "value": Message("mesh.unsettled_value", at=at, factor=factor),
        "bridge": Message("mesh.unsettled_bridge", at=at, factor=factor),
        "point": Message("mesh.unsettled_point", at=at, factor=factor),
        "coldest": Message("mesh.unsettled_coldest", at=at, factor=factor),
        "warmest": Message("mesh.unsettled_warmest", at=at, factor=factor),
        "flow": Message("mesh.unsettled_flow", at=at),
    }
    ends = {
        "unknowns": Message("mesh.ended_unknowns", most=shortfall.most, variable=limits.variable("unknowns")),
        "memory": Message("mesh.ended_memory"),
        "digits": Message("mesh.ended_digits"),
        "pace": Message("mesh.ended_pace"),
    }
    return Message("mesh.unsettled", at=at, quantity=quantities[shortfall.quantity], limit=ends[shortfall.limit])


def balance(steady: SteadyState) -> Check:
    """The sum of all heat flows."""
    value = steady.converged.balance
    if value is None:
        return Check(True, "C.2", Message("check.nothing_to_balance"))
    return Check(abs(value) < BALANCE, "C.2", Message("check.balance", value=abs(value), limit=BALANCE))


def flanks(subtraction: Subtraction, steady: SteadyState, *, has_total: bool) -> Check:
    """Whether all that ψ or χ subtracts is known, and each element carries its own heat flow where it is cut."""
    faults = list(subtraction.trouble)
    for proof in subtraction.proofs:
        if (extra := abs(proof.dissipation(steady) - proof.expected)) > UNDISTURBED:
            faults.append(Message("flank.flow_at_cut", at=proof.at, extra=extra))
    known = Message("flank.all_proved" if subtraction.proofs else "flank.all_known")
    return check_of("11", faults, subtraction.absent or (known if has_total else Message("flank.no_total")))


def verify(steady: SteadyState) -> Check:
    """Whether scikit-fem's forms alone give the same solution on the last mesh."""
    converged = steady.converged
    found = agreement(converged.heat, converged.surface, converged.upper)
    apart = Message(
        "check.forms_apart",
        coupling=100 * found.coupling,
        temperature=100 * found.temperature,
        most_coupling=100 * SAME_COUPLING,
        most_temperature=100 * SAME_TEMPERATURE,
    )
    if not (found.coupling <= SAME_COUPLING and found.temperature <= SAME_TEMPERATURE):
        return Check(False, "C.2", Joined([Message("check.forms_disagree"), apart]))
    return Check(found.solved, "C.2", apart if found.solved else Message("check.forms_unsolved"))


def volumes(model: Model, further: Iterable[str] = ()) -> Check:
    """Whether each curved solid has its own volume in the mesh, and its facets no ``further`` faults."""
    limit = 100 * VOLUME_ERROR
    faults = [
        Message("check.volume_missed", at=model.place(each.at), name=each.name, percent=100 * each.error, limit=limit)
        for each in sorted(model.volumes, key=lambda each: -abs(each.error))
        if abs(each.error) > VOLUME_ERROR
    ]
    worst = max(abs(each.error) for each in model.volumes)
    return check_of("7.3", [*faults, *further], Message("check.volumes_kept", percent=100 * worst, limit=limit))


def simplifications(made: Sequence[Simplification], misplaced: Sequence[str]) -> Check:
    """Moved surfaces and interfaces against what the standard allows, and the quasi-homogeneous layers it does not."""
    faults = [*misplaced]
    for each in made:
        name, conductivity = each.material.name, each.material.conductivity
        if each.into and not iso10211.may_move_interface(conductivity, each.into.conductivity):
            faults.append(Message("simplification.interface_not_allowed", name=name, other=each.into.name))
        elif not each.into and not iso10211.may_move_surface(each.distance, conductivity):
            movable = iso10211.may_move_surface(0, conductivity)
            code = "simplification.surface_too_far" if movable else "simplification.surface_not_allowed"
            faults.append(Message(code, name=name, distance=each.distance, most=0.03 * conductivity))
    return check_of("7.3" if misplaced else "7.3.2", faults, Message("simplification.allowed"))


def requirements(verdicts: Sequence[Verdict], unfit: Sequence[str]) -> Check:
    """The verdicts as one check. ``unfit`` says why limits are not meant for the values found."""
    faults = list(unfit)
    for verdict in (verdict for verdict in verdicts if not verdict.passed):
        if verdict.quantity == "f_rsi" and verdict.value is not None and verdict.value >= verdict.limit:
            continue
        if verdict.quantity == "f_rsi":
            code = "check.f_rsi_absent" if verdict.value is None else "check.f_rsi_too_low"
        else:
            code = "check.psi_absent" if verdict.value is None else "check.psi_too_high"
        faults.append(Message(code, value=verdict.value, name=verdict.name, limit=verdict.limit))
    return check_of("13", faults, Message("check.limits_met"))
