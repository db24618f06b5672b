"""``[junction]``. Its keys are the parameters of a function in ``coldbridge.catalog``."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from pydantic import ConfigDict, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from coldbridge import catalog
from coldbridge._base.errors import InputError, message_of
from coldbridge._base.messages import Message, english
from coldbridge._base.validation import did_you_mean, finite
from coldbridge.catalog.materials import words
from coldbridge.formats.detail.measures import measured
from coldbridge.formats.detail.schema import NUMBER_SCHEMA, PlacedError, Scope, Table, at, look_up, to_number
from coldbridge.formats.detail.sections.constructions import build_constructions
from coldbridge.formats.detail.sections.ground_and_flanks import build_ground
from coldbridge.formats.detail.sections.u_values import UValueTables
from coldbridge.formats.quantities import ANGLE, U_VALUE, Quantity, length_in
from coldbridge.formats.text import UNITS
from coldbridge.geometry.detail.detail import Detail

if TYPE_CHECKING:
    from coldbridge.catalog.parameters import Parameter

TYPES = {name.replace("_", "-"): name for name in catalog.__all__}
_KINDS = {"inside": "internal", "outside": "external", "underfloor": "unheated"}
_ABOUT = {
    "junction.wrong_airs": "inside",
    "junction.unknown_bearing": "bearing",
    "junction.overlap_without_insulation": "overlap",
    "junction.overlap_without_reveal": "overlap",
    "junction.wrong_underfloor": "underfloor",
    "junction.bracket_too_short": "projection",
    "junction.unknown_layer": "layer",
    "junction.downward_flow": "roof",
}
_QUANTITIES = {"u": U_VALUE, "pitch": ANGLE, "angle": ANGLE, "count": Quantity("1/m", "1/ft")}
"""By the last word of a parameter's name."""
_TEXT = {"type": "string"}
_SCHEMAS: dict[str, dict[str, Any]] = {
    **dict.fromkeys(("construction", "material", "environment", "frame"), _TEXT),
    "board": {"type": "array", "prefixItems": [_TEXT, NUMBER_SCHEMA], "minItems": 2, "maxItems": 2},
    "materials": {"anyOf": [_TEXT, {"type": "array", "items": _TEXT}]},
    "whole": {"type": "integer"},
}


class JunctionTable(Table):
    """A junction from the catalog. The other keys are its parameters."""

    model_config = ConfigDict(extra="allow")

    type: str
    """Which junction, such as "balcony" or "outer-corner"."""

    @classmethod
    def __get_pydantic_json_schema__(cls, core: CoreSchema, handler: GetJsonSchemaHandler, /) -> JsonSchemaValue:
        schema = handler(core)
        table = handler.resolve_ref_schema(schema)
        table["properties"]["type"]["enum"] = list(TYPES)
        table["allOf"] = [{"if": {"properties": {"type": {"const": t}}}, "then": _schema(t)} for t in TYPES]
        return schema


def _junction(kind: str) -> tuple[Callable[..., Detail], Mapping[str, "Parameter"]]:
    """The function of a type, and its parameters."""
    from coldbridge.catalog.parameters import parameters_of

    if (name := TYPES.get("-".join(words(kind)))) is None:
        raise PlacedError(Message("detail_file.unknown_junction", name=kind, hint=did_you_mean(kind, TYPES)), ("type",))
    function = getattr(catalog, name)
    return function, parameters_of(function)


def keys_of(kind: str) -> dict[str, "Parameter"]:
    """The keys that a type of junction takes. Its ground is a table of its own."""
    return {name: parameter for name, parameter in _junction(kind)[1].items() if name != "ground"}


def _schema(kind: str) -> dict[str, Any]:
    keys = keys_of(kind).values()
    forms = {
        key.name: {
            "description": key.description,
            **({"enum": key.words} if key.words else _SCHEMAS.get(key.kind, NUMBER_SCHEMA)),
        }
        for key in keys
    }
    required = [key.name for key in keys if key.required]
    return {"properties": {"type": _TEXT, **forms}, "required": required, "additionalProperties": False}


def build_junction(table: JunctionTable, tables: UValueTables, scope: Scope) -> Detail:
    """The detail that the table asks for."""
    given = table.model_extra or {}
    with at("junction"):
        function, parameters = _junction(table.type)
        for key in given:
            if key not in (keys := keys_of(table.type)):
                hint = Message("detail_file.use_ground_table") if key in parameters else did_you_mean(key, keys)
                raise PlacedError(Message("detail_file.unknown_junction_key", key=key, hint=hint), (key,))
    used = {key: _name(given[key], key) for key in given if parameters[key].kind == "construction"}
    arguments: dict[str, Any] = {}
    for key, name in used.items():
        with at("junction", key):
            spelt = look_up(
                name, {known: known for known in (*scope.constructions, *tables.constructions)}, "construction"
            )
        own = {spelt: tables.constructions[spelt]} if spelt in tables.constructions else {}
        arguments[key] = (scope.constructions | build_constructions(own, scope))[spelt]
    if "ground" in parameters and (ground := getattr(tables, "ground", None)):
        with at("ground"):
            arguments["ground"] = build_ground(ground, scope, None)
    with at("junction"):
        for key in (key for key in given if key not in used):
            with at(key):
                arguments[key] = _argument(parameters[key], given[key], scope)
        for key in (key for key in _KINDS if key in parameters and key not in given):
            found = [environment for environment in scope.environments.values() if environment.kind == _KINDS[key]]
            if len(found) > 1:
                raise InputError(Message("detail_file.several_environments", kind=_KINDS[key], key=key))
            arguments[key] = found[0] if found else None
        try:
            return function(**arguments)
        except InputError as error:
            named = _parameter_in(message_of(error))
            raise PlacedError(message_of(error), (named,) if named in given else ()) from error


def _parameter_in(message: str) -> str:
    """The parameter that a junction's error is about: the first name in it, unless its code is of one parameter."""
    if not isinstance(message, Message):
        return ""
    names = (text for kind, text in message.pieces(english) if kind == "name")
    return _ABOUT.get(message.code) or next(names, "")


def _name(value: Any, *keys: str) -> str:
    if not isinstance(value, str):
        raise PlacedError(Message("detail_file.not_name", value=value), ("junction", *keys) if keys else ())
    return value


def _argument(parameter: "Parameter", value: Any, scope: Scope) -> Any:
    """A value of the file as Python takes it."""
    from coldbridge.catalog.parameters import LENGTHS

    if parameter.kind == "material":
        return scope.material(_name(value))
    if parameter.kind == "materials":
        return [scope.material(_name(name)) for name in (value if isinstance(value, list) else [value])]
    if parameter.kind == "environment":
        return scope.environment(_name(value))
    if parameter.kind == "frame":
        if scope.read is None:
            raise InputError(Message("junction.frame_in_frame"))
        frame = scope.read(scope.file(_name(value)))
        scope.sources += frame.sources
        return frame
    if parameter.kind == "word":
        return value
    if parameter.kind == "board":
        if not isinstance(value, list) or len(value) != 2:
            raise InputError(Message("detail_file.not_board", value=value))
        return scope.material(_name(value[0])), _metres(value[1], Message("quantity.thickness"), scope)
    if parameter.kind in LENGTHS:
        return _metres(value, Message("detail_file.this"), scope)
    quantity = _QUANTITIES.get(parameter.name.rpartition("_")[2])
    return finite(measured(value, quantity) if quantity else to_number(value), Message("detail_file.this"))


def _metres(value: Any, what: str, scope: Scope) -> float:
    unit = next(name for name, metres in UNITS.items() if metres == scope.scale)
    return finite(measured(value, length_in(unit)), what) * scope.scale
