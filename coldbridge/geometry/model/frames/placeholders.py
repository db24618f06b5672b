"""Materials of a frame whose conductivity nobody has given."""

from typing import TYPE_CHECKING

from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Material

if TYPE_CHECKING:  # It loads SciPy, which reading a file must not.
    from coldbridge.geometry.meshing.layout import Layout


def is_placeholder(fill: object) -> bool:
    """Whether it is still as a starter file names it."""
    return isinstance(fill, Material) and fill.name.startswith("unknown") and fill.conductivity == 1


def placeholders(layout: "Layout") -> list[Message]:
    """A fault for each. A frame's parts conduct far less, or far more."""
    return [
        Message("frame.placeholder", name=fill.name) for fill in dict.fromkeys(layout.fills) if is_placeholder(fill)
    ]
