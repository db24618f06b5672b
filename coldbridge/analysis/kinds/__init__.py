"""The kinds of detail. Each is a module that changes only those steps of ``Junction`` in which it differs."""

from coldbridge.analysis.kinds.bay import RepeatingJunction, RepeatingOnGround
from coldbridge.analysis.kinds.frame import Frame
from coldbridge.analysis.kinds.ground import OnGround
from coldbridge.analysis.kinds.junction import Junction
from coldbridge.analysis.kinds.periodic import PeriodicGround
from coldbridge.analysis.kinds.solid import SolidJunction
from coldbridge.geometry.build import Geometry

KINDS: tuple[type[Junction], ...] = (
    PeriodicGround,
    RepeatingOnGround,
    RepeatingJunction,
    OnGround,
    Frame,
    SolidJunction,
    Junction,
)
"""The more special a kind is, the earlier it stands."""


def kind_of(geometry: Geometry, tolerance: float) -> Junction:
    """The first kind that fits."""
    return next(kind for kind in KINDS if kind.fits(geometry.model.detail))(geometry, tolerance)
