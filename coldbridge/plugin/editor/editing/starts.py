"""The text that a new detail starts from."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from coldbridge.plugin.editor.editing.filling import AIRS
from coldbridge.plugin.editor.editing.outline import lowered, parsed, unit_of
from coldbridge.plugin.editor.editing.text import Text

EXAMPLES = tomllib.loads(Path(__file__).with_name("starts.toml").read_text("utf-8"))
_HEAD = 'format = 1\nname = ""\nunit = "mm"\n'
_SHARED = ("common", "material_tables", "materials", "constructions", "environments", "requirements")
_DRAWN = _HEAD + "extend = true\n\n[materials]\n\n[environments]\n"


def of_drawing(file: str, unit: str | None) -> str:
    """A drawing with nothing said of it yet, but for a unit that had to be guessed."""
    text = Text(_DRAWN)
    text.set(["name"], Path(file).stem)
    text.set(["cad", "file"], file)
    text.set(["cad", "unit"], unit)
    return str(text)


def start(junction: str | None, words: Mapping[str, str], before: str = "") -> str:
    """An empty page, or an example of a junction, with names in the page's language.

    The materials, constructions, airs and limits of the junction ``before`` it go on in place of the examples.
    """
    if junction is None:
        return _DRAWN
    text, example = (
        Text(_HEAD + "\n[materials]\n\n[environments]\n\n[constructions]\n"),
        EXAMPLES["junctions"][junction],
    )

    old = lowered(parsed(before))
    if "junction" in old and unit_of(old) == "mm":
        text = Text(before)
        for key in old.keys() - {"format", "name", "unit", *_SHARED}:
            text.set([key], None)

    def declared(value: Any) -> Any:
        if isinstance(value, list | dict):
            return [*map(declared, value)] if isinstance(value, list) else {k: declared(v) for k, v in value.items()}
        for table in ("materials", "constructions"):
            if value in EXAMPLES[table]:
                if text.get(table, name := words[f"name.{value}"]) is None:
                    text.set([table, name], declared(EXAMPLES[table][value]))
                return name
        return value

    text.set(["name"], words[f"junction.{junction}"])
    for name in () if text.get("environments") else ("inside", "outside"):
        text.set(["environments", name], AIRS[name])
    for name, table in (text.get("environments") or {}).items():
        if lowered(table).get("kind") == "unheated":
            text.set(["environments", name], None)
    text.set(["junction"], {"type": junction, **declared(example)})
    if junction == "basement":
        text.set(["ground", "option"], "A")
    return str(text)
