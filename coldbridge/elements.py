"""Plane elements beyond plain layers: other kinds of layer, corrections, floors, envelopes and moisture.

All are worked out in closed form, in SI units. See docs/u-values.md, docs/moisture.md and docs/materials.md.
"""

from coldbridge.catalog.materials import membrane
from coldbridge.constructions.climate import Climate
from coldbridge.constructions.corrections import AirVoids, Anchors, Fasteners, InvertedRoof
from coldbridge.constructions.floors import Basement, EdgeInsulation, SlabOnGround, SuspendedFloor
from coldbridge.constructions.heat_transfer import Area, Envelope, LinearBridge, PointBridge, UnheatedSpace
from coldbridge.constructions.layers import AirLayer, DeclaredLayer, MixedLayer
from coldbridge.constructions.moisture import glaser, plane_f_rsi
from coldbridge.constructions.tapered import Taper, TaperedRoof
from coldbridge.formats.tables.materials import read_materials

__all__ = [
    "AirLayer",
    "AirVoids",
    "Anchors",
    "Area",
    "Basement",
    "Climate",
    "DeclaredLayer",
    "EdgeInsulation",
    "Envelope",
    "Fasteners",
    "InvertedRoof",
    "LinearBridge",
    "MixedLayer",
    "PointBridge",
    "SlabOnGround",
    "SuspendedFloor",
    "Taper",
    "TaperedRoof",
    "UnheatedSpace",
    "glaser",
    "membrane",
    "plane_f_rsi",
    "read_materials",
]
