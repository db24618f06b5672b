"""A document set as HTML by jinja2, or as PDF by typst. Both templates get it as data, and never as markup."""

import base64
import json
import shutil
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import jinja2
import matplotlib

from coldbridge.reporting.report.blocks import Block, Document, plain

_TEMPLATES = Path(__file__).parent / "templates"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    return environment


def as_page(document: Document) -> str:
    """A page that loads nothing and runs nothing."""
    return _environment().get_template("page.html").render(document=plain(document))


def as_fragment(blocks: Sequence[Block]) -> str:
    """Blocks for a page of someone else's, with styles that touch nothing outside them."""
    return _environment().get_template("fragment.html").render(blocks=plain(list(blocks)))


def as_pdf(document: Document) -> bytes:
    """A4 pages."""
    import typst

    data = plain(document)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number, block in enumerate(data["blocks"]):
            if block["kind"] == "picture":
                block["file"] = f"{number}.{block['format']}"
                (folder / block["file"]).write_bytes(block.pop("data"))
        (folder / "document.json").write_text(json.dumps(data), encoding="utf-8")
        shutil.copyfile(_TEMPLATES / "report.typ", folder / "report.typ")
        fonts = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
        return bytes(typst.compile(str(folder / "report.typ"), root=name, font_paths=[str(fonts)], format="pdf"))
