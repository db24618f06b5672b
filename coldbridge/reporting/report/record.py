"""What closes every report: the program, the hashes of the input, and room to sign."""

import dataclasses
import datetime
import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from coldbridge._base.version import version
from coldbridge.reporting.languages import Language, Text
from coldbridge.reporting.report.blocks import (
    Block,
    Cell,
    Document,
    Heading,
    Paragraph,
    Picture,
    Signatures,
    Table,
    has_quoted,
    plain,
)


def fingerprint(value: object) -> str:
    """The SHA-256 of a value's content. Where it was read from does not count."""
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(len(piece).to_bytes(8, "little") + piece)
    return digest.hexdigest()


def _pieces(value: object) -> Iterator[bytes]:
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.compare}
        yield from _pieces({type(value).__name__: fields})
    elif isinstance(value, Mapping | list | tuple):
        yield f"[{len(value)}".encode()
        for each in value.items() if isinstance(value, Mapping) else value:
            yield from _pieces(each)
    elif isinstance(value, shapely.Geometry):
        yield shapely.to_wkb(value, byte_order=1)
    elif isinstance(value, np.ndarray | np.number | float | int):
        yield (np.asarray(value, dtype="<f8") + 0.0).tobytes()
    else:
        yield repr(value).encode("utf-8", "backslashreplace")


def _file_rows(sources: Iterable[Path], words: Language) -> Iterator[list[Cell]]:
    for source in dict.fromkeys(map(Path, sources)):
        try:
            with source.open("rb") as stream:
                digest: Cell = hashlib.file_digest(stream, "sha256").hexdigest()
        except OSError:
            digest = words("record.gone")
        yield [words("record.file", name=source.name), digest]


def finished(
    title: Text, kind: Text, blocks: Sequence[Block], digest: str, sources: Sequence[Path], words: Language
) -> Document:
    """The document of these blocks, with the record after them and its parts and figures numbered."""
    today, program = datetime.date.today().isoformat(), f"coldbridge {version()}"
    rows: list[list[Cell]] = [[words("record.program"), program], [words("record.date"), today]]
    rows += [[words("record.input"), digest], *_file_rows(sources, words)]
    closing: list[Block] = [Heading(words("record.heading"), "record"), Table((), "lw", rows)]
    closing.append(Paragraph(words("record.files" if sources else "record.values"), "small"))
    if has_quoted(plain(list(blocks))):
        closing.append(Paragraph(words("record.quoted"), "small"))
    closing.append(Signatures([words("record.author"), words("record.checker"), words("record.signed")]))

    numbered, parts, figures = [], 0, 0
    for block in (*blocks, *closing):
        if isinstance(block, Heading) and block.anchor:
            parts += 1
            block = replace(block, text=Text.of(f"{parts}\u2002", block.text))
        elif isinstance(block, Picture):
            figures += 1
            block = replace(block, caption=words("figure.caption", number=str(figures), caption=block.caption))
        numbered.append(block)
    subtitle = Text.joined(" · ", [kind, today])
    footer = Text.joined(" · ", [_shortened(title), program, f"SHA-256 {digest[:16]}"])
    return Document(words.code, title, subtitle, footer, numbered)


def _shortened(title: Text) -> Text:
    return title if len(str(title)) < 60 else Text.of(str(title)[:58], "…")
