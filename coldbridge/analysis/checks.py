"""The checks that ISO 10211 asks for: cut planes, mesh, balance and simplifications; and that of the flanks."""

from collections.abc import Sequence

from coldbridge._base import limits
from coldbridge.analysis.records import Check, Verdict
from coldbridge.analysis.refine import DOUBLING
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.analysis.subtraction import Subtraction
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.options import Simplification
from coldbridge.geometry.envelope.extension import needs_of
from coldbridge.geometry.envelope.flanks import frame_contacts
from coldbridge.standards import iso10211

BALANCE = 1e-4
_MOST_FAULTS = 6


def check_of(clause: str, faults: Sequence[str], otherwise: str) -> Check:
    """A check that fails with the first few faults, if there are any."""
    faults = list(dict.fromkeys(faults))
    more = [f"There are {len(faults) - _MOST_FAULTS} more."] if len(faults) > _MOST_FAULTS else []
    return Check(not faults, clause, " ".join([*faults[:_MOST_FAULTS], *more]) or otherwise)


def cut_planes(geometry: Geometry) -> Check:
    """Each flank against d_min or a plane of symmetry."""
    model = geometry.model
    if geometry.sections is None:
        return check_of("7.2.3", ["The adiabatic faces are no set of planes. End each flank in one flat cut."], "")
    needs = needs_of(model, geometry.cuts or geometry.sections)
    faults = [
        f"The flank cut at {model.show(need.cut.middle)} is {need.length:.4g} m long and needs {need.needed:.4g} m."
        for need in needs
        if need.missing
    ]
    if faults:
        faults[0] = f"Lengthen short flanks, set extend = true, or declare a plane of symmetry. {faults[0]}"
    meant = frame_contacts(model, geometry.cuts)
    faults += [
        f"The cut at {model.show(cut.middle)} is not at right angles to the faces beside it. Cut the flank square."
        for cut in geometry.cuts
        if all(cut.faces) and not cut.sides and not (cut.symmetric or model.detail.frame or cut in meant)
    ]
    waived = " or ".join(dict.fromkeys(need.waived for need in needs if need.waived))
    message = f"Every flank has its d_min{f', or ends at {waived}' if waived else ''}." if needs else "No flank is cut."
    if geometry.footprint:
        message += " The soil has the extents of Table 5."
    return check_of("7.2.3", faults, message)


def mesh(steady: SteadyState) -> Check:
    """The width of the bracket, and the comparison of n and 2n unknowns."""
    converged, last = steady.converged, steady.converged.steps[-1]
    if converged.infinite.any():
        message = "Two fixed surface temperatures meet, so the L between them is infinite."
        settled = "The temperatures have settled." if converged.met else "The temperatures have not settled."
        return Check(converged.met, "C.2", f"{message} {settled}")
    message = (
        f"The bounds are {last.gap:.1e} of L apart with {last.unknowns:,} unknowns, for {steady.tolerance:g} asked."
    )
    if converged.doubling is not None:
        message += (
            f" From {converged.coarse_unknowns:,} unknowns the heat flow changed by {100 * converged.doubling:.2g} %."
        )
    passed = converged.met and (converged.doubling or 0.0) <= DOUBLING
    if not passed:
        message += (
            " Refinement stopped before all had settled; the bounds still hold. Let conductors that meet in a point "
            "overlap, simplify the model, ask for a wider "
            f"tolerance, or raise {limits.variable('unknowns')}."
        )
    return Check(passed, "C.2", message)


def balance(steady: SteadyState) -> Check:
    """The sum of all heat flows."""
    value = steady.converged.balance
    if value is None:
        return Check(True, "C.2", "There is no finite heat flow to balance.")
    return Check(
        abs(value) < BALANCE, "C.2", f"The heat flows balance to {abs(value):.0e}; the limit is {BALANCE:.0e}."
    )


def flanks(subtraction: Subtraction, *, has_total: bool) -> Check:
    """Whether all that ψ or χ subtracts is known."""
    missing = "" if has_total else "No finite L leads from a heated room to the outside, so only pairs can have ψ or χ."
    return check_of("11", subtraction.trouble, subtraction.absent or missing or "Every flank has its U and its size.")


def simplifications(made: Sequence[Simplification]) -> Check:
    """Moved surfaces and interfaces against what the standard allows."""
    faults = []
    for each in made:
        name, conductivity = each.material.name, each.material.conductivity
        if each.into and not iso10211.may_move_interface(conductivity, each.into.conductivity):
            faults.append(f'"{name}" may replace "{each.into.name}" only if it conducts better, and has λ under 3.')
        elif not each.into and not iso10211.may_move_surface(each.distance, conductivity):
            most = (
                f"{0.03 * conductivity:.3g} m at most" if iso10211.may_move_surface(0, conductivity) else "not at all"
            )
            faults.append(f'A surface of "{name}" is moved by {each.distance:.3g} m, but may be moved {most}.')
    return check_of("7.3.2", faults, "Every simplification is allowed.")


def requirements(verdicts: Sequence[Verdict]) -> Check:
    """The verdicts as one check."""
    faults = []
    for verdict in (verdict for verdict in verdicts if not verdict.passed):
        name = "f_Rsi" if verdict.quantity == "f_rsi" else "ψ"
        found = "does not exist" if verdict.value is None else f"is {verdict.value:.4f}"
        faults.append(f"{name} {found}, and the limit ({verdict.name}) is {verdict.limit:g}.")
    return check_of("13", faults, "Every limit is met.")
