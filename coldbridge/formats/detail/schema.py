"""What the tables of the detail file are made of, and what they can refer to."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.messages import Message
from coldbridge._base.validation import did_you_mean, one_of
from coldbridge.catalog.materials import Entry
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.materials import Cavity, Material
from coldbridge.formats.text import parse_number
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.fills import Environment, Fill
from coldbridge.standards.requirements import Limit

Key = str | int
Named = TypeVar("Named")
_UNKNOWN = {
    "material": "detail_file.unknown_material",
    "environment": "detail_file.unknown_environment",
    "fill": "detail_file.unknown_fill",
    "construction": "detail_file.unknown_construction",
    "soil": "detail_file.unknown_soil",
    "climate": "detail_file.unknown_climate",
    "envelope": "detail_file.unknown_envelope",
}


class PlacedError(InputError):
    """An error that knows the path of keys, within the file, of what it is about."""

    def __init__(self, message: str, keys: tuple[Key, ...] = ()) -> None:
        super().__init__(message)
        self.keys = keys


@contextmanager
def at(*keys: Key) -> Iterator[None]:
    """Give input errors of the block a place in the file, as in ``at("constructions", "wall", "layers", 0)``.

    Blocks nest, and each adds its keys to those of the block around it.
    """
    try:
        yield
    except InputError as error:
        raise PlacedError(message_of(error), keys + getattr(error, "keys", ())) from error


def path_of(keys: tuple[Key, ...]) -> str:
    """Keys as messages show them, with entries of lists counted from 1."""
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")


def to_number(value: Any) -> Any:
    """Let a number be quoted, with a decimal comma too."""
    if isinstance(value, bool):
        raise InputError(Message("detail_file.boolean_for_number", value=str(value).lower()))
    return parse_number(value) if isinstance(value, str) else value


def keyword(words: Any) -> BeforeValidator:
    """Let a ``Literal`` be spelt in any letter case: ``Annotated[Flow, keyword(Flow)]``."""
    return BeforeValidator(lambda value: one_of(value, get_args(words), Message("detail_file.this")))


NUMBER_SCHEMA = {"type": ["number", "string"], "pattern": "[0-9¼-¾⅛-⅞]"}
"""In the JSON Schema a number may be a text too, with its unit or a decimal comma."""
Finite = Annotated[float, Field(allow_inf_nan=False), WithJsonSchema(NUMBER_SCHEMA)]
Number = Annotated[Finite, BeforeValidator(to_number)]


class Table(BaseModel):
    """A table whose keys may be in any letter case, and where an unknown key is an error.

    The docstring below an attribute becomes its description in the JSON Schema.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _spell_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = {(info.alias or name).casefold(): info.alias or name for name, info in cls.model_fields.items()}
        spelt: dict[str, Any] = {}
        for key, value in data.items():
            name = known.get(key.casefold())
            if name is None and cls.model_config.get("extra") == "allow":
                name = key.casefold()
            if name is None:
                raise PlacedError(
                    Message("detail_file.unknown_key", key=key, hint=did_you_mean(key, known.values())), (key,)
                )
            if name in spelt:
                raise PlacedError(Message("detail_file.key_twice", key=name), (key,))
            spelt[name] = value
        return spelt


def look_up(name: str, known: Mapping[str, Named], what: str) -> Named:
    """What a name stands for. Letter case counts only where it tells two names apart."""
    if name in known:
        return known[name]
    alike = [key for key in known if key.casefold() == name.strip().casefold()]
    if len(alike) == 1:
        return known[alike[0]]
    raise InputError(Message(_UNKNOWN[what], name=name, hint=did_you_mean(name, known)))


@dataclass
class Scope:
    """What the tables of one file can refer to, and what reading them adds to the detail.

    Attributes:
        scale: Metres in the file's unit of length.
        folder: That of the file, to which its paths are relative.
        allow_scripts: Whether the user, outside the file, has allowed a ``.geo`` script to run.
        notes: Everything that reading inferred or changed. The result repeats it.
        sources: Every file that was read.
        table: The rows of the user's own tables of materials.
        constructions: Those of the common file, with the ``limits`` on U of those that have one.
        read: Reads a detail file that this one names. None in such a file, which may name no further one.
    """

    scale: float = 1.0
    folder: Path = Path()
    allow_scripts: bool = False
    materials: dict[str, Material | Cavity] = field(default_factory=dict)
    environments: dict[str, Environment] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    sources: list[Path] = field(default_factory=list)
    table: list[Entry] = field(default_factory=list)
    constructions: dict[str, Construction] = field(default_factory=dict)
    limits: dict[str, Limit] = field(default_factory=dict)
    read: Callable[[Path], Detail] | None = None

    def material(self, name: str) -> Material:
        """The solid material of this name."""
        found = look_up(name, self.materials, "material")
        if isinstance(found, Cavity):
            raise InputError(Message("detail_file.cavity_for_solid", name=name))
        return found

    def environment(self, name: str) -> Environment:
        """The environment of this name."""
        return look_up(name, self.environments, "environment")

    def fill(self, name: str) -> Fill:
        """The material, cavity or environment of this name, or None for "nothing"."""
        fills: dict[str, Fill] = {**self.materials, **self.environments, "nothing": None}
        return look_up(name, fills, "fill")

    def point(self, coordinates: list[float]) -> tuple[float, ...]:
        """A point of the file, in metres."""
        return tuple(c * self.scale for c in coordinates)

    def file(self, name: str) -> Path:
        """The path of a file that the detail file names, with slashes either way. It is recorded as a source."""
        path = self.folder / name.replace("\\", "/")
        self.sources.append(path)
        return path
