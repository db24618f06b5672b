"""A detail file as TOML: its data, its schema, and errors that give their line."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from coldbridge._base.characters import narrow
from coldbridge._base.errors import InputError, message_of
from coldbridge._base.files import PathLike, about, read_bytes
from coldbridge._base.messages import FilePlace, Joined, Message
from coldbridge.formats.detail.common import Common
from coldbridge.formats.detail.doubts import notes_on
from coldbridge.formats.detail.measures import reading
from coldbridge.formats.detail.schema import Key, PlacedError, Scope, at, path_of
from coldbridge.formats.detail.sections.materials import build_materials
from coldbridge.formats.detail.sections.top import FORMAT, DetailFile
from coldbridge.formats.detail.toml_places import explain_syntax, line_of
from coldbridge.formats.text import UNITS, decode
from coldbridge.geometry.detail.fills import Environment

_NEEDED = {
    "float_type": "detail_file.not_number",
    "int_type": "detail_file.not_whole_number",
    "int_parsing": "detail_file.not_whole_number",
    "int_from_float": "detail_file.not_whole_number",
    "finite_number": "detail_file.not_finite",
    "string_type": "detail_file.not_text",
    "bool_type": "detail_file.not_boolean",
    "bool_parsing": "detail_file.not_boolean",
    "list_type": "detail_file.not_list",
    "dict_type": "detail_file.not_table",
    "model_type": "detail_file.not_table",
}


@dataclass(frozen=True)
class Document:
    """A parsed detail file. A sweep makes variants by replacing ``data``."""

    path: Path
    text: str
    data: dict[str, Any]
    notes: tuple[str, ...] = ()

    @contextmanager
    def placing(self) -> Iterator[None]:
        """Put the file, and where it is known the line and the key, in front of the block's input errors."""
        try:
            yield
        except InputError as error:
            keys: tuple[Key, ...] = getattr(error, "keys", ())
            line = line_of(self.text, keys)
            path = path_of(keys)
            place = Joined([str(self.path), Message("detail_file.line", line=line) if line else "", path], ", ")
            where = FilePlace(str(self.path), path or None, line)
            raise InputError(Message("file.in_file", at=where, file=place, cause=message_of(error))) from error

    def validated(self) -> DetailFile:
        """The file's tables, checked against the schema."""
        with self.placing():
            version = next((value for key, value in self.data.items() if key.casefold() == "format"), FORMAT)
            if re.fullmatch(r"\d{1,9}(\.\d*)?", str(version)) and float(version) > FORMAT:
                raise PlacedError(
                    Message("detail_file.newer_format", version=version, newest=FORMAT),
                    ("format",),
                )
            unit = next((narrow(str(x)).strip() for key, x in self.data.items() if key.casefold() == "unit"), "m")
            try:
                with reading(unit.casefold() if unit.casefold() in UNITS else "m") as doubts:
                    tables = DetailFile.model_validate(self.data)
            except ValidationError as error:
                raise _first_fault(error, self.data) from error
        tables._doubts = doubts
        return tables

    def notes_on(self, tables: DetailFile) -> list[str]:
        """What reading the file inferred, and its numbers that may be in another unit."""
        return [*self.notes, *notes_on(tables._doubts, self.data, self.text, self.path.name)]

    def scope(self, tables: DetailFile, *, allow_scripts: bool = False) -> Scope:
        """The materials and environments that the other tables refer to."""
        notes = self.notes_on(tables)
        scope = Scope(UNITS[tables.unit], self.path.parent, allow_scripts, notes=notes, sources=[self.path])
        with self.placing():
            _fill(scope, tables)
            for name, table in tables.environments.items():
                with at("environments", name):
                    scope.environments[name] = Environment(name, **table.model_dump())
                    if name in scope.materials:
                        raise InputError(Message("detail_file.material_and_environment", name=name))
            for section, names in (("materials", scope.materials), ("environments", scope.environments)):
                if "nothing" in names:
                    raise PlacedError(Message("detail_file.nothing_reserved"), (section, "nothing"))
        return scope


def _fill(scope: Scope, tables: DetailFile) -> None:
    """Give the scope the file's materials, and the materials and constructions of its common file."""
    if tables.common is None:
        build_materials(tables.materials, tables.material_tables, scope)
        return
    with at("common"):
        document = load(scope.file(tables.common))
        shared = document.validated()
        scope.notes += document.notes_on(shared)
        with document.placing():
            common = Common(document.path, shared, scope)
            common.add_materials(tables.materials)
    build_materials(tables.materials, tables.material_tables, scope)
    with at("common"), document.placing():
        common.add_constructions(tables.constructions)


def load(path: PathLike) -> Document:
    """Read and parse a detail file."""
    file = Path(path)
    text, note = decode(read_bytes(file, "detail_bytes"), str(file))
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if note and _parses(re.sub(r"(?<=[^\0-\x7f])[@-~]", "x", text)):
            # In the code pages of East Asia, the second byte of a character may be that of a backslash or a bracket.
            raise InputError(about("text.two_byte_code_page", file)) from error
        raise InputError(explain_syntax(str(file), text, error)) from error
    return Document(file, text, data, (note,) if note else ())


def _parses(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _first_fault(error: ValidationError, data: dict[str, Any]) -> PlacedError:
    """One message for what pydantic found. Our own messages, such as that of an unknown key, come first."""
    faults = error.errors(include_url=False)
    fault = next((f for f in faults if isinstance(f.get("ctx", {}).get("error"), InputError)), faults[0])
    keys, found, context = _real_keys(fault["loc"], data), repr(fault["input"])[:60], fault.get("ctx", {})
    if isinstance(cause := context.get("error"), InputError):
        return PlacedError(message_of(cause), keys + getattr(cause, "keys", ()))
    if fault["type"] == "missing":
        return PlacedError(Message("detail_file.missing_key", key=fault["loc"][-1]), keys)
    if fault["type"] in _NEEDED:
        return PlacedError(Message(_NEEDED[fault["type"]], found=found), keys)
    if fault["type"] == "too_long":
        return PlacedError(Message("detail_file.too_many_entries", most=context["max_length"], found=found), keys)
    if fault["type"] == "too_short":
        return PlacedError(Message("detail_file.too_few_entries", least=context["min_length"], found=found), keys)
    return PlacedError(Message("detail_file.invalid", reason=fault["msg"], found=found), keys)


def _real_keys(location: Sequence[Key], data: Any) -> tuple[Key, ...]:
    """A location of pydantic's without the steps that are not in the file, such as the tags of unions."""
    keys: list[Key] = []
    for step in location:
        if isinstance(data, dict) and isinstance(step, str):
            key = step if step in data else next((key for key in data if key.casefold() == step.casefold()), None)
            if key is not None:
                keys.append(key)
                data = data[key]
        elif isinstance(data, list) and isinstance(step, int) and step < len(data):
            keys.append(step)
            data = data[step]
    return tuple(keys)
