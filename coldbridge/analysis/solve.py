"""The one call that solves a detail."""

from coldbridge._base.errors import InputError, finite
from coldbridge.analysis.findings import find
from coldbridge.analysis.result import Result, assemble
from coldbridge.analysis.solution import TOLERANCES, Progress
from coldbridge.analysis.verdicts import limits_for
from coldbridge.geometry.build import build_model, check_contact, with_probes_placed
from coldbridge.geometry.detail import Detail

TIGHTEST, WIDEST = 1e-8, 0.5


def solve(detail: Detail, *, tolerance: float | None = None, progress: Progress | None = None) -> Result:
    """Mesh, refine and solve a detail, and derive L, ψ or χ, f_Rsi and the checks.

    Args:
        detail: Scripted, from the catalog, or from ``coldbridge.read``.
        tolerance: How far apart the bounds may be, as a share of L. By default 2e-4 in 2D and 1e-2 in 3D.
        progress: Called after each mesh with its ``unknowns`` and its ``gap``.

    Raises:
        InputError: If the detail cannot be solved, with the place and the remedy.
    """
    if not isinstance(detail, Detail):
        raise InputError(f"solve takes a Detail, not {type(detail).__name__}. Read a file with coldbridge.read first.")
    tolerance = TOLERANCES[detail.dimension] if tolerance is None else finite(tolerance, "The tolerance")
    if not TIGHTEST <= tolerance <= WIDEST:
        raise InputError(f"The tolerance is a share of L from {TIGHTEST:g} to {WIDEST:g}, and cannot be {tolerance:g}.")
    for requirement in detail.requirements:
        limits_for(requirement)
    built = build_model(detail)
    check_contact(built.model)
    built = with_probes_placed(built)
    return assemble(detail, find(built, tolerance, progress), [air.temperature for air in built.model.environments])
