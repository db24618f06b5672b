"""``common``: the file from which several detail files take their materials and constructions."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.detail.schema import PlacedError, Scope, at
from coldbridge.formats.detail.sections.constructions import build_constructions, build_limit
from coldbridge.formats.detail.sections.materials import build_materials
from coldbridge.formats.detail.sections.top import DetailFile
from coldbridge.formats.detail.sections.u_values import UValueTables
from coldbridge.formats.text import UNITS

Entry = TypeVar("Entry")
_ALLOWED = {*UValueTables.model_fields, "format", "name", "unit"}
"""So the file of a building can be the common one, while nothing that would change a detail is passed over."""


class Common:
    """A common file, as another file sees it. What that one names itself wins, also in the common constructions."""

    def __init__(self, path: Path, tables: DetailFile, scope: Scope) -> None:
        if tables.common is not None:
            raise PlacedError(Message("common.nested"), ("common",))
        for key in sorted(tables.model_fields_set - _ALLOWED):
            raise PlacedError(Message("common.not_shared", key=key), (key,))
        if not (tables.materials or tables.material_tables or tables.constructions):
            raise InputError(Message("common.empty"))
        self._path, self._tables = path, tables
        # The copy fills the same materials, notes and sources, from its own folder and in its own unit.
        self._scope = replace(scope, scale=UNITS[tables.unit], folder=path.parent)

    def add_materials(self, own: Collection[str]) -> None:
        """Add its materials to the scope, but for those that the other file has."""
        entries = self._without(self._tables.materials, own, "common.own_material")
        build_materials(entries, self._tables.material_tables, self._scope)

    def add_constructions(self, own: Collection[str]) -> None:
        """Likewise its constructions with their limits, once the scope has all materials."""
        entries = self._without(self._tables.constructions, own, "common.own_construction")
        self._scope.constructions.update(build_constructions(entries, self._scope))
        for name, table in entries.items():
            if table.limit is not None:
                with at("constructions", name):
                    self._scope.limits[name] = build_limit(table.limit)

    def _without(self, entries: Mapping[str, Entry], own: Collection[str], code: str) -> dict[str, Entry]:
        respelt = {name.casefold() for name in own if name not in entries}
        replaced = [name for name in entries if name in own or name.casefold() in respelt]
        self._scope.notes += [Message(code, name=name, file=self._path.name) for name in replaced]
        return {name: entry for name, entry in entries.items() if name not in replaced}
