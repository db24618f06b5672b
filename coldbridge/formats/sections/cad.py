"""``[cad]``."""

from coldbridge._base.errors import InputError
from coldbridge.formats.schema import Scope, Table
from coldbridge.geometry.detail import Region, Surface


class CadTable(Table):
    """Geometry from a drawing, a CAD model or a mesh."""

    file: str


def build_cad(
    table: CadTable, scope: Scope, regions: list[Region], surfaces: list[Surface]
) -> tuple[list[Region], list[Surface]]:
    """The drawing's regions and surfaces, followed by the file's own."""
    raise InputError("CAD files cannot be read yet. Draw the detail with [[regions]].")
