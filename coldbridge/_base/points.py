"""Points and axes, in metres."""

from typing import Literal

Point = tuple[float, ...]
Axis = Literal["x", "y", "z"]
AXES: tuple[Axis, ...] = ("x", "y", "z")
