"""``--export``: which envelope goes to which receiver, and the file."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, about, check_output, written_whole
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import one_of
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.formats.detail.schema import look_up
from coldbridge.formats.exports import receivers
from coldbridge.formats.exports.receivers import Form, Working, bridges_of
from coldbridge.formats.tables.writing import write_csv, write_xlsx


@dataclass(frozen=True)
class _Receiver:
    suffixes: tuple[str, ...]
    systems: tuple[str, ...]
    form: Callable[[Sequence[Working]], Form]


_INSIDE = ("internal", "overall_internal")
_RECEIVERS = {
    "table": _Receiver((".csv", ".xlsx"), SYSTEMS, receivers.table),
    "phpp": _Receiver((".xlsx",), ("external",), lambda chosen: receivers.phpp(*chosen)),
    "hem": _Receiver((".json",), _INSIDE, lambda chosen: receivers.hem(*chosen)),
    "hem-fhs": _Receiver((".json",), _INSIDE, lambda chosen: receivers.hem(*chosen, fhs=True)),
    "tbd": _Receiver((".json",), SYSTEMS, lambda chosen: receivers.tbd(*chosen)),
}


@dataclass(frozen=True)
class Export:
    """A file to write for a receiver. Without ``envelope``, the table takes all, and the others the only one."""

    path: PathLike
    receiver: str
    envelope: str | None = None

    def form(self, envelopes: Mapping[str, Working], inputs: Iterable[PathLike]) -> Form:
        """What would be written. Called before the details are solved, it refuses what it can by then."""
        name = one_of(self.receiver, _RECEIVERS, Message("export.receiver"))
        receiver, file = _RECEIVERS[name], check_output(self.path, inputs)
        if file.suffix.lower() not in receiver.suffixes:
            suffixes = Joined(receiver.suffixes, Message("export.or"))
            raise InputError(about("export.bad_name", file, receiver=name, suffixes=suffixes))
        named = envelopes.values() if self.envelope is None else [look_up(self.envelope, envelopes, "envelope")]
        if not (chosen := [envelope for envelope in named if bridges_of(envelope)]):
            raise InputError(Message("export.no_bridges"))
        if name == "table":
            return receiver.form(chosen)
        if len(chosen) > 1:
            raise InputError(Message("export.several", names=", ".join(each["name"] for each in chosen)))
        if (system := chosen[0]["dimensions"]) not in receiver.systems:
            raise InputError(
                Message(
                    "export.system",
                    receiver=name,
                    needed=receiver.systems[0],
                    name=chosen[0]["name"],
                    own=system.replace("_", " "),
                )
            )
        if not chosen[0]["sound"]:
            unsound = (item["name"] for item in bridges_of(chosen[0]) if set(item["failed"] or ()) - {"requirements"})
            raise InputError(Message("export.unsound", receiver=name, names=Joined(unsound, ", ")))
        form = receiver.form(chosen)
        weighted = [
            Message("export.weighted", name=item["name"], space=space, b=b)
            for item in bridges_of(chosen[0])
            for space, b in (item["weights"] or {}).items()
        ]
        return replace(form, notes=[*form.notes, *weighted])

    def write(self, envelopes: Mapping[str, Working], inputs: Sequence[PathLike]) -> Sequence[str]:
        """Write the file, whole or not at all. Returns what its user must know."""
        form = self.form(envelopes, inputs)
        with written_whole(self.path, inputs) as draft:
            _write(form, draft)
        return form.notes


def _write(form: Form, path: Path) -> None:
    if path.suffix == ".json":
        path.write_text(json.dumps(form.data, indent=2, allow_nan=False) + "\n", "ascii")
    elif path.suffix == ".csv":
        # Without the mark, Excel reads the names in the system's code page.
        write_csv(path, *form.sheets.values(), encoding="utf-8-sig")
    else:
        write_xlsx(path, form.sheets, fit=True)
