"""The parameters of junctions. Their annotations drive the checks, the detail file, its schema and the gallery."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType, NoneType, UnionType
from typing import Annotated, Any, Literal, ParamSpec, TypedDict, Union, get_args, get_origin

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import did_you_mean, finite, not_negative, one_of, positive
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.layers import building_length, is_pair
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.detail.options import Ground

Length = Annotated[float, "length"]
"""In metres, above zero."""
Distance = Annotated[float, "distance"]
"""In metres, zero or more."""
Offset = Annotated[float, "offset"]
"""In metres, of either sign."""
Board = Annotated[tuple[Material, float], "board"]
"""A material and its thickness in metres."""
Materials = Annotated[Sequence[Material], "materials"]

LENGTHS = ("length", "distance", "offset")
THINNEST = 1e-5
"""In metres. A thinner part would be lost when the drawing is snapped."""
_CLASSES: dict[str, type] = {
    "construction": Construction,
    "material": Material,
    "environment": Environment,
    "ground": Ground,
    "frame": Detail,
}
_Arguments = ParamSpec("_Arguments")


class Options(TypedDict, total=False):
    """What every junction takes.

    Args:
        inside: The air of the room. By default 20 °C.
        outside: The outside air. By default −20 °C.
        bearing: The materials of the load-bearing layers, where the rule of thumb would pick others.
    """

    inside: Environment
    outside: Environment
    bearing: Materials


@dataclass(frozen=True)
class Parameter:
    """One parameter of a junction.

    Attributes:
        kind: The tag of its annotation, a key of ``_CLASSES``, ``"number"``, ``"whole"`` or ``"word"``.
        words: What a ``"word"`` can be.
    """

    name: str
    kind: str
    required: bool
    default: Any
    description: str
    words: tuple[str, ...] = ()

    def checked(self, value: Any) -> Any:
        """The value in its plain form. An impossible one is refused by this parameter's name."""
        what = Message("junction.parameter", name=self.name)
        if value is None and not self.required and self.default is None:
            return None
        if self.kind in _CLASSES:
            if not isinstance(value, _CLASSES[self.kind]):
                raise InputError(
                    Message("junction.wrong_type", what=what, type=_CLASSES[self.kind].__name__, value=value)
                )
            return value
        if self.kind in LENGTHS:
            return _length(value, what, self.kind)
        if self.kind == "board":
            if not (is_pair(value) and isinstance(value[0], Material)):
                raise InputError(Message("junction.not_a_board", what=what, value=value))
            return value[0], _length(value[1], Message("junction.thickness", name=self.name), "length")
        if self.kind == "materials":
            given = tuple(value) if isinstance(value, list | tuple) else (value,)
            if not all(isinstance(material, Material) for material in given):
                raise InputError(Message("junction.not_materials", what=what, value=value))
            return given
        if self.kind == "word":
            return one_of(value, self.words, what)
        if self.kind == "whole":
            if not (number := positive(value, what)).is_integer():
                raise InputError(Message("junction.not_whole", what=what, value=number))
            return int(number)
        return finite(value, what)


def _length(value: Any, what: str, kind: str) -> float:
    length = {"length": positive, "distance": not_negative, "offset": finite}[kind](value, what)
    if length and building_length(abs(length), what) < THINNEST:
        raise InputError(Message("junction.too_thin", what=what, length=length))
    return length


def _kind(annotation: Any) -> tuple[str, tuple[str, ...]]:
    if get_origin(annotation) in (Union, UnionType):
        (annotation,) = set(get_args(annotation)) - {NoneType}
    if get_origin(annotation) is Annotated:
        return get_args(annotation)[1], ()
    if get_origin(annotation) is Literal:
        return "word", get_args(annotation)
    return {float: "number", int: "whole", **{kind: name for name, kind in _CLASSES.items()}}[annotation], ()


def _descriptions(owner: Any) -> dict[str, str]:
    """What the Args section of a docstring says of each name."""
    entries = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", inspect.getdoc(owner) or "", re.M)
    return {name: " ".join(text.split()) for name, text in entries}


@functools.cache
def parameters_of(function: Callable[..., Detail]) -> Mapping[str, Parameter]:
    """The parameters of a junction by name, those of `Options` last."""
    described = _descriptions(Options) | _descriptions(function)
    own = [p for p in inspect.signature(function).parameters.values() if p.kind is not p.VAR_KEYWORD]
    entries = [(p.name, p.annotation, p.default) for p in own]
    entries += [(name, annotation, None) for name, annotation in Options.__annotations__.items()]
    found = {}
    for name, annotation, default in entries:
        kind, words = _kind(annotation)
        required = default is inspect.Parameter.empty
        found[name] = Parameter(name, kind, required, None if required else default, described.get(name, ""), words)
    return MappingProxyType(found)


def junction(function: Callable[_Arguments, Detail]) -> Callable[_Arguments, Detail]:
    """Make a function check its arguments by their annotations."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Detail:
        parameters = parameters_of(checked)
        given = dict(signature.bind_partial(*args, **kwargs).arguments)
        given |= given.pop("options", {})
        for name in given:
            if name not in parameters:
                raise InputError(
                    Message(
                        "junction.unknown_parameter",
                        junction=function.__name__,
                        name=name,
                        hint=did_you_mean(name, parameters),
                    )
                )
        for name, parameter in parameters.items():
            if parameter.required and name not in given:
                raise InputError(Message("junction.missing_parameter", name=name, description=parameter.description))
        call: Callable[..., Detail] = function
        return call(**{name: parameters[name].checked(value) for name, value in given.items()})

    return checked


def like(other: Callable[..., Detail]) -> Callable[[Callable[_Arguments, Detail]], Callable[_Arguments, Detail]]:
    """Complete the Args that end a junction's docstring with those of another, for the parameters they share."""

    def complete(function: Callable[_Arguments, Detail]) -> Callable[_Arguments, Detail]:
        described = _descriptions(other) | _descriptions(function)
        lines = [
            f"    {name}: {described[name]}" for name in inspect.signature(function).parameters if name in described
        ]
        function.__doc__ = "\n".join([(inspect.getdoc(function) or "").partition("Args:")[0] + "Args:", *lines])
        return function

    return complete


def within(name: str, value: float, low: float, high: float, reason: str, unit: str = " m") -> float:
    """``value``, refused by its name unless it lies from ``low`` to ``high``. ``reason`` follows "so that"."""
    if not low - 1e-9 <= value <= high + 1e-9:
        code = "junction.too_small" if high == float("inf") else "junction.out_of_range"
        code = code if low <= high else "junction.no_value_fits"
        raise InputError(Message(code, name=name, value=value, low=low, high=high, unit=unit, reason=reason))
    return value


def only_with(name: str, value: object, **dependents: object) -> None:
    """Refuse parameters that would have no effect, because the one that they describe is not given."""
    for dependent, given in dependents.items():
        if value is None and given is not None:
            raise InputError(Message("junction.needless_parameter", dependent=dependent, name=name))
