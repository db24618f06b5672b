"""What all figures share: sizes, colours, plain text, and the way out as SVG."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from coldbridge._base.host import ignoring_warnings
from coldbridge.reporting.languages import Text

# Lengths on paper are in points.
WIDTH = 482.0
"""That of the text on an A4 page."""
SIZE, SMALL = 7.5, 6.5
INK, GREY, PALE = "#1c2430", "#66707d", "#e9ebee"
COLD, WARM = "#1f5fa8", "#c0392b"
AIR = {"internal": WARM, "unheated": "#8a6d00", "external": COLD}

_SETTINGS = {
    "font.family": "DejaVu Sans",
    "font.size": SIZE,
    "text.color": INK,
    "text.parse_math": False,
    "mathtext.default": "regular",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.5,
    "grid.color": PALE,
    "grid.linewidth": 0.5,
    "svg.fonttype": "path",
    "svg.hashsalt": "coldbridge",
}
# By the greatest λ of each class: insulation, wood and light blocks, boards and plaster, masonry, concrete, metal.
_SHADES = (
    (0.07, ("#f7e27e", "#c9e4a4", "#f6c6d0", "#f3c969", "#a9dcd0")),
    (0.22, ("#dcb482", "#c49a62", "#ead3ae", "#a98a5c")),
    (0.60, ("#d9cde8", "#b9a7d3", "#e8dcd4", "#9f8cb8")),
    (1.30, ("#dd9277", "#efc0a8", "#c4705a", "#b9a398")),
    (6.00, ("#b7bcc2", "#959ca5", "#d3d6da", "#a9b5a8")),
    (float("inf"), ("#38506b", "#5c82a8", "#27313d", "#4d8a8a")),
)
SOIL, CAVITIES = "#d9cfb8", ("#e3f2fb", "#b5dcf2", "#d5f3ee", "#cfd8f7")
CLOSED_IN, VENTILATED = "#bfe6c4", "#fbd9a5"


def shades_of(conductivities: Sequence[float]) -> list[str]:
    """A colour for each material, which hints at its kind and differs from the others of that kind."""
    classes = [next(shades for most, shades in _SHADES if each <= most) for each in conductivities]
    return [shades[classes[:index].count(shades) % len(shades)] for index, shades in enumerate(classes)]


@contextmanager
def styled() -> Iterator[None]:
    """Our settings in place of the user's, for as long as a figure is made or written. It serves as a decorator."""
    # The first makes threads take turns, which the settings need too.
    with ignoring_warnings("Glyph .* missing from"), matplotlib.style.context(["default", _SETTINGS]):
        yield


def page(width: float, height: float) -> Figure:
    """An empty figure of a size in points."""
    return Figure(figsize=(width / 72, height / 72), dpi=144)


def axes_at(figure: Figure, left: float, bottom: float, width: float, height: float) -> Any:
    """Axes at a place in points."""
    across, up = figure.get_size_inches() * 72
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up))
    axes.tick_params(labelsize=SMALL, length=2.5, width=0.5, pad=2, color=GREY, labelcolor=GREY)
    return axes


@lru_cache(maxsize=4096)
def width_of(text: str, size: float = SIZE) -> float:
    """Of plain text, in points."""
    font = FontProperties(family="DejaVu Sans", size=size)
    return float(text_to_path.get_text_width_height_descent(text, font, False)[0])


def short(name: str, room: float = 130) -> str:
    """A user's name on one line, cut to fit."""
    name = " ".join(str(Text.of(name)).split())[:120]
    while width_of(name or " ") > room and len(name) > 2:
        name = name[:-2] + "…"
    return name


def with_subscripts(text: Text) -> dict[str, Any]:
    """The arguments that set one of our own labels, which holds no name of a user's."""
    parts = (
        "$_{" + span.text.replace(",", "{,}") + "}$" if span.style == "sub" else span.text.replace("$", r"\$")
        for span in text.spans
    )
    return {"text": "".join(parts), "parse_math": True}


@styled()
def as_svg(figure: Figure) -> str:
    """The figure with its letters as outlines, so that it looks the same everywhere and no name can be markup."""
    stream = io.StringIO()
    figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    drawn = stream.getvalue()
    return drawn[drawn.index("<svg") :]
