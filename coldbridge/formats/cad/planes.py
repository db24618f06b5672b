"""The plane of a section through a 3D model."""

from dataclasses import dataclass

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge._base.messages import Figures, Joined, Message
from coldbridge._base.points import AXES, Point
from coldbridge.formats.cad.units import Unit
from coldbridge.geometry.detail.shapes import frame_along


@dataclass(frozen=True)
class Plane:
    """A plane across an axis at a position, or else one through points.

    Attributes:
        through: Two points of the plan, for a vertical plane whose x runs from the first towards the second, and
            whose y is the model's z. Or three in space: the origin, one on the x axis, and one on the side of y.
    """

    axis: int = 0
    at: float = 0.0
    through: tuple[Point, ...] = ()

    @property
    def origin(self) -> Floats:
        """The point of the model that is (0, 0) in the section."""
        return np.array([*self.through[0], 0.0][:3]) if self.through else np.eye(3)[self.axis] * self.at

    @property
    def frame(self) -> Floats:
        """The rows x and y of the section, and its normal."""
        if not self.through:
            return frame_along(np.eye(3)[self.axis])
        first, *others = np.array(self.through)
        x, side = np.array(others) - first if len(others) == 2 else (np.r_[others[0] - first, 0.0], np.eye(3)[2])
        x, normal = (vector / np.linalg.norm(vector) for vector in (x, np.cross(x, side)))
        return np.array([x, np.cross(normal, x), normal])

    @property
    def is_level(self) -> bool:
        """Whether the section is a plan."""
        return bool(abs(self.frame[2, 2]) > 1 - 1e-6)

    def local(self, points: Floats) -> Floats:
        """Points of the model as x and y of the section, and the distance from it."""
        return np.asarray((points - self.origin) @ self.frame.T)

    def scaled(self, factor: float) -> "Plane":
        """The plane whose lengths are so many times these."""
        return Plane(self.axis, self.at * factor, tuple(tuple(c * factor for c in point) for point in self.through))

    def as_toml(self, unit: Unit) -> str:
        """The value of the key ``plane``."""
        if not self.through:
            return f"{{ {AXES[self.axis]} = {unit.number(self.at)} }}"
        points = ", ".join(f"[{', '.join(map(unit.number, point))}]" for point in self.through)
        return f"{{ through = [{points}] }}"

    def note(self, unit: Unit) -> Message:
        """What the detail is."""
        if self.through:
            return Message("solid.section_through", points=Joined(map(unit.place, self.through), ", "))
        return Message("solid.section", axis=AXES[self.axis], position=Figures(f"{unit.number(self.at)} {unit.shown}"))
