"""The current model of a live session as a detail."""

from collections.abc import Mapping
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.analysis.result import Result
from coldbridge.analysis.solve import solve as solve_detail
from coldbridge.formats.cad.readers.groups import from_gmsh_model
from coldbridge.formats.cad.selection import IGNORE, Assigned
from coldbridge.formats.cad.units import parse_unit
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.fills import Fill
from coldbridge.plugin.gmsh.access import live_session
from coldbridge.plugin.gmsh.views import add_views


def detail(fills: Mapping[str, Assigned], *, unit: str = "m", **options: Any) -> Detail:
    """The current model as a detail. The session stays as it was.

    Args:
        fills: A material, an environment, None or ``"ignore"``, by pattern on the names of physical groups. A group on
            the boundary that gets an environment faces its air.
        unit: Of the model's coordinates.
        **options: Those of a ``Detail``, such as ``section`` or ``symmetry``. Their lengths are in metres.
    """
    if not isinstance(fills, Mapping):
        raise InputError(Message("gmsh.bad_fills"))
    for pattern, fill in fills.items():
        if not isinstance(pattern, str) or not (isinstance(fill, Fill) or fill == IGNORE):
            raise InputError(Message("gmsh.bad_fill", pattern=pattern, fill=fill))
    notes: list[str] = []
    with live_session() as gmsh:
        regions, surfaces = from_gmsh_model(gmsh, fills, scale=parse_unit(unit).metres, notes=notes)
        made = Detail(regions, **{"name": gmsh.model.getCurrent(), **options})
    return made.replace(surfaces=[*surfaces, *made.surfaces], notes=[*made.notes, *notes])


def solve(fills: Mapping[str, Assigned], *, unit: str = "m", tolerance: float | None = None, **options: Any) -> Result:
    """Solve the current model, and add its fields to the session as views. See `detail` and `add_views`."""
    result = solve_detail(detail(fills, unit=unit, **options), tolerance=tolerance)
    add_views(result, unit=unit)
    return result
