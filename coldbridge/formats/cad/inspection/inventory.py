"""What a CAD file holds, with a guess for each part of it."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Drawing, Request
from coldbridge.formats.cad.inspection.words import guess_kind
from coldbridge.formats.cad.selection import Tag
from coldbridge.formats.cad.units import Unit


@dataclass(eq=False)
class Item:
    """A layer, a group, the solids of one name, or a face.

    Attributes:
        pattern: What selects it in fills.
        kind: What its name suggests, if anything.
        size: Its area or volume.
        shapes: Its polygons; in 3D one array (m, 3, 3) of triangles for each solid.
        lines: In 2D what is drawn on it.
        loose: The ends of loops that do not close.
        boundary: It is a group of a mesh's boundary.
        stated: The name of its fill, and the conductivity that a model gives it, if it gives one.
    """

    name: str
    pattern: str
    kind: str | None
    size: float = 0.0
    low: Floats | None = None
    high: Floats | None = None
    remarks: list[str] = field(default_factory=list)
    shapes: list[Any] = field(default_factory=list)
    lines: list[Any] = field(default_factory=list)
    loose: list[Floats] = field(default_factory=list)
    boundary: bool = False
    stated: tuple[str, float | None] | None = None


@dataclass
class Inventory:
    """A file's content, as it is listed and drawn.

    Attributes:
        part: What its items are: "layer", "solid" and so on.
        unit_guessed: The file has no plausible unit, and the user gave none.
        proposed: The keys of ``[cad]`` whose values the reader chose.
        fills: The items that the starter file gives a fill. A layer may be split into hatches or colours.
        faces: Those that the starter file picks by points.
        lines: The outlines that are not ignored, and ``patterns`` the hatching and symbols among them.
        gaps: Lines that close small gaps, and ``caps`` those that close the open ends of flanks.
        enlarged: How many times as large as in life the detail seems to be drawn.
        grounded: Its texts or names speak of the ground or of foundations.
        cuts: Lines at which the draughtsman seems to have cut the detail.
        details: The boxes (2, 2) of the separate details on a sheet, and ``chosen`` the index of the starter file's.
    """

    path: Path
    request: Request
    unit: Unit
    dimension: int
    part: str
    items: list[Item]
    notes: list[Message]
    unit_guessed: bool = False
    proposed: set[str] = field(default_factory=set)
    fills: list[Item] = field(default_factory=list)
    faces: list[Item] = field(default_factory=list)
    lines: list[Any] = field(default_factory=list)
    patterns: list[Any] = field(default_factory=list)
    gaps: list[Floats] = field(default_factory=list)
    caps: list[Floats] = field(default_factory=list)
    cuts: list[Floats] = field(default_factory=list)
    enlarged: float = 1.0
    grounded: bool = False
    drawing: Drawing | None = None
    small_faces: list[Any] = field(default_factory=list)
    details: list[Floats] = field(default_factory=list)
    chosen: int = 0
    texts: list[tuple[str, tuple[float, ...]]] = field(default_factory=list)

    @property
    def bounds(self) -> Floats:
        """The low and the high corner of all that is drawn."""
        corners = np.array([c for item in self.items for c in (item.low, item.high) if c is not None])
        return np.array([corners.min(axis=0), corners.max(axis=0)])


def pattern_for(name: str) -> str:
    """A pattern that matches a name."""
    return name.replace(":", "?")


def kind_of(tag: Tag) -> str | None:
    """The guess from the innermost name that suggests anything."""
    if not tag.built:
        return next(filter(None, map(guess_kind, tag.names[::-1])), None)
    # In "plywood (over concrete)" the first words say what it is.
    names = [
        own
        for name in tag.names[::-1]
        for own in (re.sub(r"(?i)(?<=\w)\W*(\(|\b(over|on|at|for|with)\b).*", "", name), name)
    ]
    metal = "steel" if any(re.search(r"(?i)\bmetal", name) for name in tag.names[-1:]) else None
    return next((kind for kind in map(guess_kind, names) if kind not in (None, "ignore", "inside", "outside")), metal)
