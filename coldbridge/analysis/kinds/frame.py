"""A window frame with its panel, which has a U_f in place of a ψ."""

from collections.abc import Mapping, Sequence

import numpy as np

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded, combine, exactly
from coldbridge.analysis.kinds.junction import Coupling, Junction, OwnValues
from coldbridge.analysis.records import FrameValue, Room, Term
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.analysis.subtraction import Subtraction
from coldbridge.geometry.build import Geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.envelope.cuts import overrides
from coldbridge.geometry.envelope.extension import panel_of
from coldbridge.geometry.meshing.surface_mesh import NEAR


class Frame(Junction):
    """A detail with ``frame = true``."""

    @staticmethod
    def fits(detail: Detail) -> bool:
        return detail.frame

    def read_envelope(self) -> Subtraction:
        return Subtraction(absent=Message("frame.no_psi"))

    def own_values(
        self, steady: SteadyState, coupling: Coupling, terms: Sequence[Term], rooms: Mapping[str, Room]
    ) -> OwnValues:
        return OwnValues(frame=frame_value(self.geometry, coupling.finite))


def frame_value(geometry: Geometry, coupling: Bounded | None) -> FrameValue:
    """U_f to ISO 10077-2. The panel is the longest flank, and the frame all that lies beyond its visible width."""
    panel = panel_of(geometry.cuts)
    if panel is None or coupling is None:
        raise InputError(Message("frame.no_panel"))
    given = overrides(geometry.model, geometry.cuts)
    u, visible = given.u(panel), given.lengths(panel).get("internal", panel.shape_length)
    width = float(np.max((geometry.model.mesh.points - panel.middle) @ panel.inward)) - visible
    if width < NEAR:
        raise InputError(Message("frame.missing", at=geometry.model.place(panel.middle)))
    value = combine((1 / width, coupling), (-visible / width, exactly(u)))
    return FrameValue(value, round(width, 9), u, round(visible, 9))
