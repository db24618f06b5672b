"""Plane elements beyond plain layers: other kinds of layer, corrections, floors, envelopes and moisture.

All are worked out in closed form, in SI units. See docs/u-values.md, docs/moisture.md and docs/materials.md.
"""

from coldbridge.catalog.materials import membrane
from coldbridge.formats.material_table import read_materials
from coldbridge.geometry.climate import Climate
from coldbridge.geometry.corrections import AirVoids, Anchors, Fasteners, InvertedRoof
from coldbridge.geometry.envelope import Area, Envelope, LinearBridge, PointBridge, UnheatedSpace
from coldbridge.geometry.floors import Basement, EdgeInsulation, SlabOnGround, SuspendedFloor
from coldbridge.geometry.layers import AirLayer, DeclaredLayer, MixedLayer
from coldbridge.geometry.moisture import glaser, plane_f_rsi
from coldbridge.geometry.tapered import Taper, TaperedRoof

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
