"""``[panel]``, ``[glazing]`` and ``[window]``."""

from typing import Annotated, Any

from pydantic import Field

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.glazing import Glazing, Spacer, Window
from coldbridge.formats.detail.measures import (
    PSI,
    Conductivity,
    Length,
    Psi,
    UValue,
    measured,
)
from coldbridge.formats.detail.schema import Finite, PlacedError, Scope, Table, at, look_up
from coldbridge.formats.detail.sections.choice import arguments, chosen_by
from coldbridge.formats.detail.sections.regions import Pair
from coldbridge.geometry.detail.detail import Detail


class PanelTable(Table):
    """Puts the calibration panel into a bare profile, and air on both sides of it."""

    edge: Annotated[list[Pair], Field(min_length=2, max_length=2)]
    """The two corners of its edge in the frame: first the outer one, then that on the room's side."""
    second_edge: Annotated[list[Pair], Field(min_length=2, max_length=2)] | None = None
    """Likewise those of the panel on the other side of a mullion, a transom or an interlock."""
    room: Pair | None = None
    """Any point on the room's side of the panel. The order of the corners then says nothing, and is not doubted."""


class SpacerTable(Table):
    """The edge of each gap as two boxes: the sealant, and on it the spacer."""

    conductivity: Conductivity
    """The equivalent λ of the spacer's box, from its data sheet."""
    height: Length
    """Of that box."""
    sealant_height: Length | None = None
    """From the edge of the glass to the spacer. By default 3 mm."""
    sealant_conductivity: Conductivity | None = None
    """By default 0.40, that of polysulphide."""


class GlazingTable(Table):
    """Glazing at the place of [panel], which gives ψ_g beside U_f."""

    layers: list[tuple[str, Length]]
    """From the outside to the room: a material or a "glazing" cavity, and its thickness."""
    spacer: SpacerTable


def _by_side(value: Any) -> Any:
    if isinstance(value, dict):
        return {side: measured(psi, PSI) for side, psi in value.items()}
    return measured(value, PSI)


class WindowTable(Table):
    """Asks for the U_w of a window with one light, which has this frame on all four sides."""

    width: Length
    """Over the outer edges of the frame."""
    height: Length
    U_g: UValue | None = None
    """In place of that of the glazing. A frame with a panel needs it, and psi_g."""
    psi_g: Psi | None = None
    """In W/(m·K), in place of the calculated one."""
    psi_installation: Annotated[Any, chosen_by(_by_side, Finite | dict[str, Finite])] = None
    """In W/(m·K), for the installed U_w: one value, or a table with head, jamb and sill."""


def with_panel(profile: Detail, panel: PanelTable | None, glazing: GlazingTable | None, scope: Scope) -> Detail:
    """The profile with what the tables put into it."""
    if panel is None:
        if glazing:
            raise PlacedError(Message("glazing.no_place"), ("glazing",))
        return profile
    from coldbridge.catalog.glazed import glaze

    with at("glazing"):
        glass = _glazing(glazing, scope) if glazing else None
    with at("panel"):
        airs = {air.kind: air for air in scope.environments.values()}
        if sorted(air.kind for air in scope.environments.values()) != ["external", "internal"]:
            raise InputError(Message("frame.needs_two_airs"))
        edge = [scope.point(corner) for corner in panel.edge]
        second = [scope.point(corner) for corner in panel.second_edge] if panel.second_edge else None
        room, inside, outside = scope.point(panel.room) if panel.room else None, airs["internal"], airs["external"]
        return glaze(profile, edge, glass, second_edge=second, room=room, inside=inside, outside=outside)


def _glazing(table: GlazingTable, scope: Scope) -> Glazing:
    with at("spacer"):
        spacer = Spacer(**arguments(table.spacer, scope.scale, lengths=("height", "sealant_height")))
    with at("layers"):
        layers = [(look_up(name, scope.materials, "material"), size * scope.scale) for name, size in table.layers]
        return Glazing(layers, spacer=spacer)


def build_window(table: WindowTable, scope: Scope) -> Window:
    """The window that a table describes."""
    return Window(**arguments(table, scope.scale, lengths=("width", "height")))
