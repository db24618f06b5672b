"""``[junction]``."""

from coldbridge._base.errors import InputError
from coldbridge.formats.schema import Scope, Table
from coldbridge.formats.sections.u_values import UValueTables
from coldbridge.geometry.detail import Detail


class JunctionTable(Table):
    """A junction from the catalog."""

    type: str


def build_junction(table: JunctionTable, tables: UValueTables, scope: Scope) -> Detail:
    """The detail that the table asks for."""
    raise InputError("The catalog has no junctions yet. Draw the detail with [[regions]].")
