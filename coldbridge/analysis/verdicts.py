"""A result held against the limits that its detail names."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import Point
from coldbridge._base.validation import finite, one_of
from coldbridge.analysis.bounded import BySystem
from coldbridge.analysis.records import Verdict
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.standards.iso13788 import R_SI
from coldbridge.standards.requirements import F_RSI_LIMITS, PSI_LIMITS, Limit

Quantity = Literal["f_rsi", "psi"]
_WITH_ISO_13788 = ("PL", "DE", "passive-house")
"""Limits that are known to go with its resistance. With others, the user may choose a condensation_resistance."""


def limits_for(requirement: str | float) -> list[tuple[Quantity, Limit]]:
    """The limits that one requirement stands for."""
    if not isinstance(requirement, str):
        if not 0 < finite(requirement, Message("check.required_f_rsi")) < 1:
            raise InputError(Message("check.bad_required_f_rsi", value=requirement))
        return [("f_rsi", Limit(Message("check.given_limit"), float(requirement)))]
    name = one_of(requirement, {**F_RSI_LIMITS, **PSI_LIMITS}, Message("check.requirement"))
    tables: tuple[tuple[Quantity, Limit | None], ...] = (
        ("f_rsi", F_RSI_LIMITS.get(name)),
        ("psi", PSI_LIMITS.get(name)),
    )
    return [(quantity, limit) for quantity, limit in tables if limit]


def verdicts_of(detail: Detail, geometry: Geometry, f_rsi: float | None, psi: BySystem | None) -> tuple[Verdict, ...]:
    """One verdict for each limit. A missing value fails, and so does one that the limit is not meant for.

    ``psi`` is None for a point bridge, to which no limit on it applies.
    """
    verdicts = []
    for quantity, limit in (each for requirement in detail.requirements for each in limits_for(requirement)):
        if quantity == "f_rsi":
            value, passed = f_rsi, f_rsi is not None and f_rsi >= limit.value and not _too_low(detail, geometry, limit)
        elif psi is None:
            continue
        else:
            value = None if psi.external is None else psi.external.upper
            passed = value is not None and value <= limit.value
        verdicts.append(Verdict(limit.name, quantity, limit.value, value, passed, limit.source))
    return tuple(verdicts)


def unfit_limits(detail: Detail, geometry: Geometry) -> Iterator[str]:
    """Why limits on f_Rsi cannot be met with the surface resistances that the detail has."""
    for quantity, limit in (each for requirement in detail.requirements for each in limits_for(requirement)):
        if quantity == "f_rsi" and (found := _too_low(detail, geometry, limit)):
            boundary, at = found
            name, own = boundary.environment.name, boundary.condensation_resistance
            yield Message("check.low_resistance", at=at, limit=limit.name, meant=R_SI, name=name, resistance=own)


def unused_limits(detail: Detail) -> Iterator[str]:
    """Notes on the limits on ψ, for a detail that has a χ."""
    for quantity, limit in (each for requirement in detail.requirements for each in limits_for(requirement)):
        yield from [Message("check.psi_limit_unused", name=limit.name)] if quantity == "psi" else []


def _too_low(detail: Detail, geometry: Geometry, limit: Limit) -> tuple[Boundary, Point] | None:
    """An opaque inner face whose resistance for surface temperatures is below what the limit is meant for."""
    model = geometry.model
    cuts = [(model, cut) for cut in geometry.cuts]
    cuts += [(section.model, cut) for section in geometry.sections or () for cut in section.cuts]
    windows = {
        own.materials[own.face_material[f]] for own, cut in cuts for f in (cut.joinery.faces if cut.joinery else ())
    }
    windows |= {cut.layers[0][0] for _, cut in cuts if cut.given_u is not None and len(cut.layers) == 1}
    opaque = np.array([material not in windows for material in model.materials])[
        model.mesh.region[model.surface_mesh.cell]
    ]
    chosen = {air.condensation_resistance for air in detail.environments}
    chosen |= {surface.condensation_resistance for surface in detail.surfaces}
    for index, boundary in enumerate(model.boundaries):
        if boundary is None or boundary.environment.kind != "internal" or boundary.condensation_resistance >= R_SI:
            continue
        facets = np.flatnonzero(opaque & (model.mesh.patch == index))
        if len(facets) and (limit.name.startswith(_WITH_ISO_13788) or boundary.condensation_resistance not in chosen):
            return boundary, model.place(model.surface_mesh.centres[facets[0]])
    return None
