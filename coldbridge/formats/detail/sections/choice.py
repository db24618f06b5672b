"""Values that take one of several forms. The form is chosen first, so that a mistake gives one error."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, StrictInt

from coldbridge._base.characters import narrow
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import did_you_mean
from coldbridge.formats.detail.measures import Share, Temperature
from coldbridge.formats.detail.schema import Finite, Table, look_up, to_number
from coldbridge.formats.quantities import METRES, SHARE, Quantity, has_unit
from coldbridge.formats.text import parse_number


def chosen_by(read: Callable[[Any], Any], written: Any) -> PlainValidator:
    """Validate with ``read``, and describe the value in the JSON Schema as the type ``written``."""
    return PlainValidator(read, json_schema_input_type=written)


def by_key(value: Any, forms: Mapping[str, type[Table]], what: str) -> Table:
    """The table of the first key in ``forms`` that the value has."""
    keys = [key.casefold() for key in value] if isinstance(value, dict) else []
    for key, form in forms.items():
        if key in keys:
            return form.model_validate(value)
    known = [name for form in forms.values() for name in form.model_fields]
    unknown = (
        Message("detail_file.unknown_key", key=key, hint=did_you_mean(key, known)) for key in keys if key not in known
    )
    raise InputError(Joined([Message("detail_file.no_form", what=what, keys=", ".join(forms)), next(unknown, "")]))


def looks_like_a_number(text: str) -> bool:
    """Whether a text is meant as a number, with a unit or without."""
    return looks_like_a_bare_number(text) or has_unit(text)


def looks_like_a_bare_number(text: str) -> bool:
    """Whether a text begins as numbers do, and has no words."""
    text = narrow(text)
    return text.strip().lstrip("+-−.,")[:1].isdigit() and not any(c.isalpha() and c not in "eE" for c in text)


def _number_or_text(value: Any) -> float | str:
    if isinstance(value, str):
        return value
    if not isinstance(value, int | float) or isinstance(value, bool) or not abs(value) < 1e300:
        raise InputError(Message("detail_file.not_number_or_name"))
    return float(value)


def _whole(value: Any) -> Any:
    number = to_number(value)
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _may_be_infinite(number: Callable[[str], float]) -> BeforeValidator:
    def read(value: Any) -> Any:
        if not isinstance(value, str):
            return to_number(value)
        return float("inf") if value.strip().casefold() in ("inf", "∞") else number(value)

    return BeforeValidator(read, json_schema_input_type=float | str)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


NumberOrName = Annotated[float | str, chosen_by(_number_or_text, float | str)]
Whole = Annotated[StrictInt, Field(gt=-(10**9), lt=10**9), BeforeValidator(_whole)]
Unbounded = Annotated[float, _may_be_infinite(parse_number)]
UnboundedMetres = Annotated[float, _may_be_infinite(METRES.read)]
_MONTHLY = BeforeValidator(_listed, json_schema_input_type=Finite | list[Finite])
MonthlyTemperature = Annotated[list[Temperature], _MONTHLY]
MonthlyShare = Annotated[list[Share], _MONTHLY]
Names = Annotated[list[str], BeforeValidator(_listed, json_schema_input_type=str | list[str])]
NumbersOrNames = Annotated[
    list[NumberOrName],
    Field(min_length=1),
    BeforeValidator(_listed, json_schema_input_type=int | str | list[int | str]),
]


def number_or_word(value: float | str, quantity: Quantity = SHARE) -> float | str:
    """The number, quoted or not, or else the word."""
    return quantity.read(value) if isinstance(value, str) and looks_like_a_number(value) else value


def number_or_named(value: float | str, known: Mapping[str, Any], what: str, quantity: Quantity) -> Any:
    """The number, quoted or not, or else what the name stands for."""
    named = value in known or (has_unit(str(value)) and str(value).casefold() in map(str.casefold, known))
    given = value if named else number_or_word(value, quantity)
    return look_up(given, known, what) if isinstance(given, str) else given


def arguments(table: Table, scale: float = 1.0, *, lengths: tuple[str, ...] = (), omit: tuple[str, ...] = ()) -> Any:
    """The keys that a table sets, as keyword arguments, with the ``lengths`` in metres."""
    given = {key: getattr(table, key) for key in table.model_fields_set if key not in omit}
    return {key: value * scale if key in lengths else value for key, value in given.items() if value is not None}
