"""A wall round a lone bracket or anchor, with its air and its cuts."""

from dataclasses import replace

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Figures, Message
from coldbridge.catalog.sketch import AIR, Sketch
from coldbridge.formats.cad.content import Assembly, Body, Host, Request
from coldbridge.formats.cad.units import millimetres
from coldbridge.geometry.detail.detail import Region, Surface
from coldbridge.geometry.detail.fills import Fill
from coldbridge.geometry.detail.shapes import Box, Prism
from coldbridge.standards import iso6946, iso13788

_LOOSE = 1e-3
"""How far the kernel's box round a curved solid may lie from its flat foot."""
_BULGE = 0.025
"""How far facets may stand out of that box, as a share of its longest side."""


def with_host(assembly: Assembly, request: Request, host: Host, notes: list[Message]) -> Request:
    """The request with the layers of the wall, and its air, behind the model and the user's own regions."""
    if request.window:
        raise InputError(Message("solid.host_and_window"))
    sketch = Sketch(Message("cad.model"), {"inside": host.inside, "outside": host.outside})
    stack, axis, unit = sketch.take(host.construction, "wall", joined=False), host.axis, assembly.unit
    low = np.min([body.low for body in assembly.bodies], axis=0)
    high = np.max([body.high for body in assembly.bodies], axis=0)
    foot, length = _foot(assembly, axis, float((low if host.outward > 0 else high)[axis])), high[axis] - low[axis]
    seat = stack.thickness - host.depth
    if seat + length <= request.heal:
        raise InputError(
            Message("solid.host_missed", depth=millimetres(host.depth), most=millimetres(stack.thickness + length))
        )

    reach = sketch.reach + max(_bulge(body) for body in assembly.bodies)

    def slab(start: float, end: float) -> Box:
        """Between two depths from the inner face."""
        corners = np.round([low - reach, high + reach], 9)
        corners[:, axis] = sorted(foot + host.outward * (depth - seat) for depth in (start, end))
        return Box(*map(tuple, corners.tolist()))

    def face(depth: float) -> list[tuple[float, ...]]:
        (u0, v0), (u1, v1) = np.delete(np.round([low - reach, high + reach], 9), axis, axis=1)
        rim = np.insert([(u0, v0), (u1, v0), (u1, v1), (u0, v1)], axis, foot + host.outward * (depth - seat), axis=1)
        return list(map(tuple, rim.tolist()))

    parts: list[tuple[Fill, Box]] = [
        (host.inside, slab(min(seat, 0) - AIR, 0)),
        (host.outside, slab(stack.thickness, max(seat + length, stack.thickness) + AIR)),
        *((ply.material, slab(ply.start, ply.end)) for ply in stack.plies),
    ]
    # The model may lie any way up, so the direction of heat flow is that of the construction.
    surfaces, drawn = [], iso6946.R_SI["horizontal" if axis < 2 else "up" if host.outward > 0 else "down"]
    if host.inside.resistance is None and drawn != host.construction.R_si:
        cold = host.inside.condensation_resistance or iso13788.R_SI
        surfaces.append(Surface(host.inside, face(0), resistance=host.construction.R_si, condensation_resistance=cold))
    if stack.r_se is not None:
        surfaces.append(Surface(host.outside, face(stack.thickness), resistance=stack.r_se))
        notes += [Message("junction.bracket_tip")] * bool(
            seat + length > stack.thickness and host.outside.resistance is None
        )

    under = next((ply for ply in stack.plies if ply.start < seat - request.heal <= ply.end), None)
    where = (
        Message("solid.foot_in_room")
        if under is None
        else Message("solid.foot_on" if seat >= under.end - request.heal else "solid.foot_in", name=under.material.name)
    )
    tip = seat + length - stack.thickness
    notes.append(
        Message(
            "solid.set_into" if tip > -request.heal else "solid.sunk_into",
            axis="xyz"[axis],
            position=Figures(f"{unit.number(foot)} {unit.shown}"),
            where=where,
            tip=millimetres(round(abs(tip), 6)),
        )
    )
    notes += [note for note in sketch.notes if isinstance(note, Message)]
    regions = [Region(fill, box, behind=True) for fill, box in parts]
    return replace(request, regions=[*regions, *request.regions], surfaces=[*surfaces, *request.surfaces])


def _bulge(body: Body) -> float:
    """Room for the corners of facets, which lie outside a curved solid. The flanks are measured from those."""
    if all(isinstance(shape, Prism) and shapely.get_num_coordinates(shape.outline) < 16 for shape in body.shapes):
        return 0.0
    return float(np.ceil(1e3 * _BULGE * np.max(body.high - body.low)) / 1e3)


def _foot(assembly: Assembly, axis: int, extreme: float) -> float:
    """Where the flat face at one end of the model lies, or else that end."""
    planes = np.vstack([body.planes for body in assembly.bodies])
    across = planes[np.abs(planes[:, axis]) > 1 - 1e-9]
    return float(
        min(
            (at for at in across[:, 3] * across[:, axis] if abs(at - extreme) < _LOOSE),
            key=lambda at: abs(at - extreme),
            default=extreme,
        )
    )
