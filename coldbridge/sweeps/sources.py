"""What makes the detail of a variant: a function, or a detail file. Either can be sent to another computer."""

import dataclasses
import hashlib
import inspect
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from coldbridge._base.errors import InputError
from coldbridge._base.files import read_bytes
from coldbridge._base.messages import Message
from coldbridge.formats.detail.document import Document
from coldbridge.formats.detail.reader import build
from coldbridge.geometry.detail.detail import Detail
from coldbridge.sweeps.keys import Place, leaves, replaced
from coldbridge.sweeps.variants import Inputs, Variants


def fingerprint(*values: Any) -> str:
    """A digest that is the same in every process, and changes with anything that can change a result."""
    digest = hashlib.sha256()
    for piece in _pieces(values):
        digest.update(b"%d:%b" % (len(piece), piece))
    return digest.hexdigest()


def _pieces(value: Any) -> Iterator[bytes]:
    yield type(value).__name__.encode()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        skipped = ("sources",) if isinstance(value, Detail) else ()
        value = {key.name: getattr(value, key.name) for key in dataclasses.fields(value) if key.name not in skipped}
    if isinstance(value, Mapping | list | tuple):
        yield b"%d" % len(value)
        for inner in value.items() if isinstance(value, Mapping) else value:
            yield from _pieces(inner)
    elif isinstance(value, shapely.Geometry):
        yield value.wkb
    elif isinstance(value, np.ndarray):
        yield from (repr(value.shape).encode(), value.tobytes())
    else:
        yield value if isinstance(value, bytes) else repr(value).encode(errors="replace")


@dataclass(frozen=True)
class FunctionSource:
    """A function of keyword arguments. Nothing short of calling it tells whether it has changed, so it has no stamp."""

    function: Callable[..., Detail]
    stamp = None
    files: Sequence[Path] = ()
    notes: Sequence[str] = ()

    def check(self, inputs: Inputs) -> None:
        """Refuse names that the function does not take."""
        try:
            signature = inspect.signature(self.function)
        except ValueError:
            return
        try:
            signature.bind(**inputs)
        except TypeError as error:
            given, taken = ", ".join(inputs), ", ".join(signature.parameters) or Message("sweep.none")
            raise InputError(
                Message("sweep.wrong_parameters", given=given, reason=str(error), parameters=taken)
            ) from error

    def detail(self, inputs: Inputs) -> Detail:
        """The detail of one variant."""
        made = self.function(**inputs)
        if not isinstance(made, Detail):
            raise InputError(Message("sweep.not_a_detail", type=type(made).__name__))
        return made


@dataclass(frozen=True)
class FileSource:
    """A detail file, with the content of the files that it names.

    Attributes:
        attached: That content, by the name as the detail file gives it.
        stamp: Tells this input from any other. None with a script, which can read files that we do not know of.
        files: All that was read. No output is written over these.
    """

    document: Document
    places: Sequence[Place]
    allow_scripts: bool
    attached: Mapping[str, bytes] = field(default_factory=dict)
    stamp: str | None = None
    files: Sequence[Path] = ()
    notes: Sequence[str] = ()

    def detail(self, inputs: Inputs) -> Detail:
        """The detail of one variant. Where an attached file is missing or has changed, a copy stands in for it."""
        data = replaced(self.document.data, {p.steps: inputs[p.name] for p in self.places if p.name in inputs})
        named = {steps: name for steps, name in leaves(data) if name in self.attached}
        absent = {steps: name for steps, name in named.items() if not self._at_hand(name)}
        if not absent:
            return build(replace(self.document, data=data), allow_scripts=self.allow_scripts)
        with tempfile.TemporaryDirectory(prefix="coldbridge-") as folder:
            copies = {}
            for number, (steps, name) in enumerate(absent.items()):
                copy = Path(folder, str(number), _path(self.document, name).name)
                copy.parent.mkdir()
                copy.write_bytes(self.attached[name])
                copies[steps] = str(copy)
            return build(replace(self.document, data=replaced(data, copies)), allow_scripts=self.allow_scripts)

    def _at_hand(self, name: str) -> bool:
        try:
            return _path(self.document, name).read_bytes() == self.attached[name]
        except OSError:
            return False


def _path(document: Document, name: str) -> Path:
    return document.path.parent / name.replace("\\", "/")


def file_source(
    document: Document,
    places: Sequence[Place],
    variants: Variants,
    tables: Sequence[Path],
    notes: Sequence[str],
    *,
    allow_scripts: bool,
) -> FileSource:
    """The source for these variants. A file that is wrong in itself is refused here, and not in every row.

    Args:
        tables: The files that the variants came from, with ``notes`` on how they were read.
    """
    for first, second in ((a, b) for index, a in enumerate(places) for b in places[:index] if a.steps == b.steps):
        raise InputError(Message("sweep.same_value", first=second.name, second=first.name))
    source = FileSource(document, places, allow_scripts)
    try:
        detail = source.detail({})
    except InputError:  # The file may leave out, or hold a mere placeholder for, what is varied.
        detail = source.detail(next(iter(variants)))
    names = [name for _, name in leaves(document.data) if isinstance(name, str)]
    names = [name for name in names if _path(document, name) in detail.sources]
    names += [str(name) for place in places if place.present in names for name in variants.values(place.name)]
    paths = {name: path for name in names if (path := _path(document, name)).is_file() and path != document.path}
    attached = {name: read_bytes(path, "cad_bytes") for name, path in paths.items()}
    known = not allow_scripts and set(detail.sources) <= {document.path, *paths.values()}
    stamp = fingerprint(document.data, attached, [(place.name, place.steps) for place in places]) if known else None
    files = [*detail.sources, *paths.values(), *tables]
    return replace(source, attached=attached, stamp=stamp, files=files, notes=[*notes, *detail.notes])


Source = FunctionSource | FileSource
