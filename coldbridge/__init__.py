"""Thermal bridges to ISO 10211, in 2D and 3D, with guaranteed bounds on L, ψ and χ.

The public interface is the names below and what docs/python.md lists under them. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

from coldbridge._base.errors import ColdbridgeError, InputError

_HOMES = {
    "Material": "geometry.fills",
    "Cavity": "geometry.fills",
    "Environment": "geometry.fills",
    "Box": "geometry.shapes",
    "Prism": "geometry.shapes",
    "Cylinder": "geometry.shapes",
    "Detail": "geometry.detail",
    "Region": "geometry.detail",
    "Surface": "geometry.detail",
    "Ground": "geometry.options",
    "Flank": "geometry.options",
    "Simplification": "geometry.options",
    "Construction": "geometry.construction",
    "material": "catalog.materials",
    "read": "formats.detail_file",
    "solve": "analysis.solve",
    "Result": "analysis.result",
    "Bounded": "analysis.bounded",
    "plot": "plugin.plot",
    "report": "plugin.report",
    "sweep": "plugin.sweep",
}
_MODULES = {"catalog": "catalog", "standards": "standards", "cad": "formats.cad", "gmsh": "plugin.gmsh"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"coldbridge.{_HOMES[name]}"), name)
    if name in _MODULES:
        return importlib.import_module(f"coldbridge.{_MODULES[name]}")
    raise AttributeError(f"module 'coldbridge' has no attribute {name!r}")
