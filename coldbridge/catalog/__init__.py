"""Parametric junctions. Each takes constructions, and lengths in metres, and returns a ``Detail``.

docs/junctions.md shows them all. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from coldbridge.catalog.connectors import balcony_connector
    from coldbridge.catalog.foundations import basement, ground_corner, slab_on_ground, suspended_floor
    from coldbridge.catalog.penetrations import facade_bracket, fastener, steel_beam
    from coldbridge.catalog.roofs import eaves, flat_roof, parapet, roof_corner
    from coldbridge.catalog.studs import rafter, stud
    from coldbridge.catalog.walls import balcony, inner_corner, intermediate_floor, outer_corner, partition, pillar
    from coldbridge.catalog.windows import window_jamb, window_lintel, window_sill

__all__ = [  # noqa: RUF022 (in the order of the gallery)
    "outer_corner",
    "inner_corner",
    "intermediate_floor",
    "partition",
    "pillar",
    "balcony",
    "flat_roof",
    "parapet",
    "eaves",
    "window_jamb",
    "window_sill",
    "window_lintel",
    "slab_on_ground",
    "basement",
    "suspended_floor",
    "stud",
    "rafter",
    "roof_corner",
    "ground_corner",
    "fastener",
    "facade_bracket",
    "steel_beam",
    "balcony_connector",
]
_FAMILIES = ("walls", "roofs", "windows", "foundations", "studs", "penetrations", "connectors")


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for family in _FAMILIES if name in __all__ else ():
            if found := getattr(importlib.import_module(f"{__name__}.{family}"), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
