"""ISO 10077-2:2012: air cavities in frames by a single equivalent conductivity, the frame's U and edge ψ, and U_w.

Lengths are in m, λ and L_2D in W/(m·K), and U in W/(m²K).
"""

import math
from collections.abc import Iterable

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, positive
from coldbridge.standards._checks import emissivity_pair
from coldbridge.standards.iso6946 import view_factor

__all__ = ["cavity_conductivity", "equivalent_rectangle", "frame_u", "glazing_psi", "window_u"]

_C1, _C3, _C4 = 0.025, 1.57, 2.11


def cavity_conductivity(
    depth: float, width: float, *, slightly_ventilated: bool = False, emissivities: tuple[float, float] = (0.9, 0.9)
) -> float:
    """λ_eq in W/(m·K) of a cavity, ``depth`` m along the heat flow and ``width`` across it (ISO 10077-2:2012, 6.3).

    It holds at 10 K and 10 °C. Radiation takes the standard's constant C4, scaled to other emissivities than 0.9.
    """
    view = view_factor(depth, width)
    first, second = emissivity_pair(emissivities)
    # A cavity drawn 5 mm wide must not fall below 5 mm because its corners are given to 0.01 mm.
    narrow = width < 0.00499
    convection = _C1 / depth if narrow else max(_C1 / depth, _C3)
    radiation = 2 * _C4 * view * (2 / 0.9 - 1) / (1 / first + 1 / second - 1)
    return depth * (convection + radiation) * (2 if slightly_ventilated else 1)


def equivalent_rectangle(area: float, depth: float, width: float) -> tuple[float, float]:
    """Depth and width in m of the rectangle with a cavity's area and overall proportions (ISO 10077-2:2012, 6.3)."""
    box = positive(depth, Message("quantity.depth_of_cavity")) * positive(width, Message("quantity.width_of_cavity"))
    scale = math.sqrt(positive(area, Message("quantity.area_of_cavity")) / box)
    if scale > 1 + 1e-6:
        raise InputError(Message("material.cavity_outside_rectangle", area=area, depth=depth, width=width))
    return depth * scale, width * scale


def frame_u(l2d: float, *, panel_u: float, panel_width: float, frame_width: float) -> float:
    """U_f in W/(m²K) from the L_2D of a frame with a panel of this visible width (ISO 10077-2:2012, C.1)."""
    panel = positive(panel_u, Message("quantity.u_of_panel")) * positive(
        panel_width, Message("quantity.width_of_panel")
    )
    return (positive(l2d, "L_2D") - panel) / positive(frame_width, Message("quantity.width_of_frame"))


def glazing_psi(l2d: float, *, frame_u: float, frame_width: float, glazing_u: float, glazing_width: float) -> float:
    """ψ_g in W/(m·K) from the L_2D of a frame with its glazing (ISO 10077-2:2012, C.2)."""
    frame = positive(frame_u, Message("quantity.u_of_frame")) * positive(
        frame_width, Message("quantity.width_of_frame")
    )
    glazing = positive(glazing_u, Message("quantity.u_of_glazing")) * positive(
        glazing_width, Message("quantity.width_of_glazing")
    )
    return positive(l2d, "L_2D") - frame - glazing


def window_parts(width: float, height: float, frame_width: float) -> tuple[float, float, float]:
    """A_g and A_f in m², and the visible edge l_g in m, of a window with one light and one frame all round."""
    across, up = width - 2 * frame_width, height - 2 * frame_width
    if min(across, up) <= 0:
        raise InputError(Message("window.too_small", width=width, height=height, frame=frame_width))
    return across * up, width * height - across * up, 2 * (across + up)


def window_u(*, areas: Iterable[tuple[float, float]], edges: Iterable[tuple[float, float]] = ()) -> float:
    """U_w in W/(m²K) of any window (ISO 10077-1:2017, the clause on single windows): (ΣA·U + Σl·ψ)/ΣA.

    Args:
        areas: The area in m² and the U of each glazing, panel and frame.
        edges: The length in m and the ψ of each edge of glazing; and of the installation, for the installed U_w.
    """
    parts = [(positive(a, Message("window.area")), positive(u, Message("window.u"))) for a, u in areas]
    lines = sum(
        not_negative(size, Message("window.length")) * finite(psi, Message("window.psi")) for size, psi in edges
    )
    return (sum(a * u for a, u in parts) + lines) / positive(sum(a for a, _ in parts), Message("window.area"))
