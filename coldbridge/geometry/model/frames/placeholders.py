"""Materials of a frame whose conductivity nobody has given."""

from coldbridge._base.messages import Message
from coldbridge.constructions.materials import Material
from coldbridge.geometry.meshing.layout import Layout


def placeholders(layout: Layout) -> list[Message]:
    """A fault for each that is still as a starter file names it. A frame's parts conduct far less, or far more."""
    unknown = (fill for fill in layout.fills if isinstance(fill, Material) and fill.name.startswith("unknown"))
    return [Message("frame.placeholder", name=fill.name) for fill in dict.fromkeys(unknown) if fill.conductivity == 1]
