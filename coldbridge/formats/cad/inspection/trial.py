"""The guesses for a drawing tried out, so that a starter file which would be refused says so at once."""

from dataclasses import replace

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Material
from coldbridge.formats.cad.content import NEIGHBOUR
from coldbridge.formats.cad.drawings.plane import assemble_plane
from coldbridge.formats.cad.inspection.airs import Airs
from coldbridge.formats.cad.inspection.inventory import Inventory
from coldbridge.formats.cad.inspection.starter import fill_name, lines_of, points_of
from coldbridge.formats.cad.request import as_window
from coldbridge.formats.cad.selection import IGNORE, Assigned
from coldbridge.geometry.detail.fills import Environment, Fill


def try_out(found: Inventory, airs: Airs | None) -> None:
    """Import the drawing as its starter file would, and add a note if that fails."""
    if found.drawing is None or type(airs) is not Airs:
        return

    kinds = {kind for kind, _ in airs.spaces} | {item.kind for item in found.fills}
    if not {"inside", "outside"} <= kinds:
        found.notes.append(Message("drawing.starter_refused", fault=Message("drawing.one_air")))
        return

    def fill(name: str) -> Fill:
        return Environment(name, "internal", 20) if name in ("inside", "outside") else Material(name, 1.0)

    fills: dict[str, Assigned] = {
        item.pattern: IGNORE if fill_name(item) == IGNORE else fill(fill_name(item)) for item in found.fills
    }
    request = replace(
        found.request,
        fills=fills,
        window=as_window(airs.window.round(5).tolist()),
        picks=[(fill(name), [tuple(point.tolist())]) for name, point, _ in points_of(found, airs)],
        lines=[[tuple(point) for point in line.round(5).tolist()] for line, _ in lines_of(found, airs)],
        voids=NEIGHBOUR if found.small_faces else fill("cavity"),
    )
    try:
        notes = assemble_plane(found.drawing, request, found.path.name).notes
        found.notes += [note for note in notes if note.code in ("drawing.hatching_in_air", "drawing.leaking_face")]
    except InputError as error:
        fault = message_of(error)
        found.notes.append(Message("drawing.starter_refused", at=getattr(fault, "at", None), fault=fault))
