"""What the catalog offers: materials, and junctions with their parameters."""

import contextlib
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge.catalog import materials
from coldbridge.catalog.parameters import LENGTHS
from coldbridge.formats.detail.document import Document
from coldbridge.formats.detail.reader import build
from coldbridge.formats.detail.sections.junction import keys_of
from coldbridge.plugin.editor.editing import starts
from coldbridge.plugin.editor.language import words_of
from coldbridge.plugin.editor.worker.scene import scene_of


def catalog(text: str, path: Path, language: str) -> dict[str, Any]:
    """The materials, those of the file's own tables first, and a sketch of each junction."""
    own: list[materials.Entry] = []
    with contextlib.suppress(InputError, ValueError):
        document = Document(path, text, tomllib.loads(text))
        own = list(document.scope(document.validated()).table)
    entries = [entry for entry in (*own, *materials.built_in()) if entry.conductivity]
    return {"materials": [_material(entry, language) for entry in entries], "junctions": _junctions()}


def _material(entry: materials.Entry, language: str) -> dict[str, Any]:
    name = (language == "pl" and entry.name_pl) or entry.name
    return {
        "name": name + entry.label.removeprefix(entry.name),
        "conductivity": entry.conductivity,
        "source": str(entry.source),
        "words": " ".join([*(word for spelling in entry.spellings for word in spelling), entry.label, entry.group]),
    }


@cache
def _junctions() -> list[dict[str, Any]]:
    texts = {kind: starts.start(kind, words_of("en")) for kind in starts.EXAMPLES["junctions"]}
    details = {kind: build(Document(Path(), text, tomllib.loads(text))) for kind, text in texts.items()}
    return [{"type": kind, "regions": scene_of(detail, 1e-3)["regions"]} for kind, detail in details.items()]


def form_of(kind: str, scale: float) -> list[dict[str, Any]] | None:
    """The parameters of a junction, or None if there is no such."""
    try:
        keys = keys_of(kind).values()
    except InputError:
        return None
    return [
        {
            "name": key.name,
            "kind": "length" if key.kind in LENGTHS else key.kind,
            "required": key.required,
            "default": round(key.default / scale, 6) if key.kind in LENGTHS and key.default else key.default,
            "words": key.words,
            "description": key.description,
        }
        for key in keys
        if key.kind != "environment"
    ]
