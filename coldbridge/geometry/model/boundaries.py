"""The surface resistance of each face of the solid."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from coldbridge._base.arrays import Bools, Ints
from coldbridge.geometry.detail.detail import Surface
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.meshing.layout import Facing
from coldbridge.geometry.meshing.surface_mesh import SurfaceMesh
from coldbridge.standards import iso6946, iso13788


@dataclass(frozen=True)
class Boundary:
    """The air that a face sees, and its resistances for heat flows and for surface temperatures, in m²K/W.

    Attributes:
        on_opening: The face is a room's side of the detail's window or door.
        usual: The resistance is that of the rules for frames, and so depends on where the face lies.
    """

    environment: Environment
    resistance: float
    condensation_resistance: float
    on_opening: bool = False
    usual: bool = field(default=False, compare=False)

    def along(self, line: Sequence[Sequence[float]]) -> Surface:
        """A surface that gives a line these very conditions."""
        return Surface(
            self.environment,
            [tuple(point) for point in line],
            resistance=None if self.usual else self.resistance,
            condensation_resistance=self.condensation_resistance,
        )


def assign_boundaries(
    surface_mesh: SurfaceMesh, facings: Sequence[Facing], facing: Ints, on_opening: Bools, *, plan: bool
) -> tuple[tuple[Boundary | None, ...], Ints]:
    """The distinct boundary conditions, with None for adiabatic first, and the index among them of each facet.

    ``facing`` says for each facet which of ``facings`` lies beyond it, and ``on_opening`` whether a window or door
    lies behind it.
    """
    distinct = {beyond: index for index, beyond in enumerate(facings)}
    flat = surface_mesh.flats(2 * np.array([distinct[beyond] for beyond in facings])[facing] + on_opening)
    samples = surface_mesh.largest(flat)
    airs = [beyond.environment if isinstance(beyond, Surface) else beyond for beyond in facings]
    kinds = np.array([air.kind if air else "" for air in airs])[facing]

    # Heat enters the solid from a room. An unheated space receives it where a room lies behind the element.
    rising = np.zeros(len(samples)) if plan else -surface_mesh.normals[samples, -1]
    unheated = np.flatnonzero((kinds[samples] == "unheated") & (np.abs(rising) > 0.5))
    if len(unheated):
        behind, _ = surface_mesh.cast(samples[unheated], -float(np.ptp(surface_mesh.corners, axis=(0, 1)).sum()))
        rising[unheated[(behind >= 0) & (kinds[behind] == "internal")]] *= -1

    found: dict[Boundary | None, int] = {None: 0}
    index = []
    for sample, up in zip(samples, rising.tolist(), strict=True):
        flow = "horizontal" if abs(up) <= 0.5 + 1e-6 else "up" if up > 0 else "down"
        index.append(found.setdefault(_boundary(facings[facing[sample]], flow, bool(on_opening[sample])), len(found)))
    return tuple(found), np.array(index)[flat]


def _boundary(beyond: Facing, flow: str, on_opening: bool) -> Boundary | None:
    if beyond is None:
        return None
    air = beyond.environment if isinstance(beyond, Surface) else beyond
    usual = (iso6946.R_SE, iso6946.R_SE) if air.kind == "external" else (iso6946.R_SI[flow], iso13788.R_SI)
    on_opening = on_opening and air.kind == "internal"
    if on_opening:
        usual = (iso6946.R_SI["horizontal"],) * 2
    heat = (beyond.resistance, air.resistance, usual[0])
    surface = (beyond.condensation_resistance, beyond.resistance, air.condensation_resistance, air.resistance, usual[1])
    return Boundary(air, next(r for r in heat if r is not None), next(r for r in surface if r is not None), on_opening)
