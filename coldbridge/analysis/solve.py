"""The one call that solves a detail."""

from itertools import filterfalse

from coldbridge._base.errors import InputError
from coldbridge._base.limits import within_memory
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite
from coldbridge.analysis import checks, derived, plausibility
from coldbridge.analysis.analysis import Analysis
from coldbridge.analysis.bounded import BySystem
from coldbridge.analysis.faceting import rough_facets
from coldbridge.analysis.kinds import kind_of
from coldbridge.analysis.quasi_homogeneous import outside_flanks
from coldbridge.analysis.result import Result, assemble
from coldbridge.analysis.steady_state import TOLERANCES, Progress, steady_state
from coldbridge.analysis.subtraction import of_envelope, remainder
from coldbridge.analysis.verdicts import limits_for
from coldbridge.geometry.build import build_geometry, check_contact, with_probes_placed
from coldbridge.geometry.detail.detail import Detail

TIGHTEST, WIDEST = 1e-8, 0.5


@within_memory()
def solve(
    detail: Detail, *, tolerance: float | None = None, progress: Progress | None = None, verify: bool = False
) -> Result:
    """Mesh, refine and solve a detail, and derive L, ψ or χ, f_Rsi and the checks.

    Args:
        detail: Scripted, from the catalog, or from ``coldbridge.read``.
        tolerance: How far apart the bounds may be, as a share of L. By default 2e-4 in 2D and 1e-2 in 3D.
        progress: Called after each mesh with its ``unknowns`` and its ``gap``.
        verify: Solve the last mesh again with scikit-fem's forms alone, and add the check that the two agree.

    Raises:
        InputError: If the detail cannot be solved, with the place and the remedy.
    """
    tolerance = _checked(detail, tolerance)

    # Build: the mesh, the ground and the extensions.
    geometry = build_geometry(detail)
    check_contact(geometry.model)
    geometry = with_probes_placed(geometry)
    model, kind = geometry.model, kind_of(geometry, tolerance)

    # Read the envelope: what the building's own sum counts for this model.
    subtraction = kind.read_envelope()

    # Solve, and refine until the bounds are close.
    steady = steady_state(model, tolerance, surfaces=True, settle=kind.settling(subtraction), progress=progress)

    # Subtract.
    coupling, terms = kind.coupling(steady), of_envelope(model, subtraction.terms)
    bridge = remainder(coupling.L, terms, kind.width) if subtraction.terms else BySystem()

    # Check.
    checked = {
        "cut_planes": checks.cut_planes(geometry),
        "mesh": checks.mesh(steady),
        "balance": checks.balance(steady),
        "boundaries": plausibility.boundaries(geometry, kind.boundary_faults()),
        "flanks": checks.flanks(subtraction, steady, has_total=coupling.finite is not None),
    }
    if verify:
        checked["verify"] = checks.verify(steady)
    if model.volumes:
        checked["volumes"] = checks.volumes(model, rough_facets(steady))
    misplaced = list(outside_flanks(model, subtraction.terms))
    if detail.simplifications or misplaced:
        checked["simplifications"] = checks.simplifications(detail.simplifications, misplaced)

    slopes, layer = steady.slopes(coupling.warm, coupling.cold), detail.bridged_layer
    analysis = Analysis(
        geometry=geometry,
        kind=kind,
        steady=steady,
        coupling=coupling,
        bridge=bridge,
        U=derived.plane_u(steady, coupling.finite, subtraction, kind.width),
        terms=terms,
        pairs=kind.pairs(steady, subtraction),
        checks=checked,
        sensitivity={} if coupling.finite is None else derived.sensitivities(model, slopes, subtraction, terms),
        equivalent_layer=derived.equivalent_layer(model, layer, coupling.finite, terms) if layer else None,
        notes=(*filterfalse(plausibility.is_suspect, model.detail.notes), *subtraction.remarks, *kind.remarks()),
    )
    return assemble(detail, analysis, [air.temperature for air in model.environments])


def _checked(detail: Detail, tolerance: float | None) -> float:
    """The tolerance in force. Refuses what is wrong with the arguments before any time is spent."""
    if not isinstance(detail, Detail):
        raise InputError(Message("solve.not_a_detail", type=type(detail).__name__))
    tolerance = TOLERANCES[detail.dimension] if tolerance is None else finite(tolerance, Message("solve.tolerance"))
    if not TIGHTEST <= tolerance <= WIDEST:
        raise InputError(Message("solve.bad_tolerance", tightest=TIGHTEST, widest=WIDEST, value=tolerance))
    for requirement in detail.requirements:
        limits_for(requirement)
    return tolerance
