"""Shapes of build123d and CadQuery, of which neither is a dependency."""

import importlib
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Content, Request
from coldbridge.formats.cad.readers.exchange import read_shapes
from coldbridge.formats.cad.readers.kernel import run_apart


def shapes_content(shapes: Mapping[str, Any], request: Request, file: str) -> Content:
    """What named shapes hold. They go as text to the kernel, whose OpenCASCADE is not that of their library."""
    texts = [(_brep(part, name), str(name)) for name, shape in shapes.items() for part in _parts(shape)]
    return run_apart(file, read_shapes, texts, request, file)


def _parts(shape: Any) -> list[Any]:
    """The shapes in a list, a CadQuery workplane or assembly, or a build123d builder."""
    if isinstance(shape, list | tuple):
        return [part for item in shape for part in _parts(item)]
    if not hasattr(type(shape), "wrapped") and "wrapped" not in getattr(shape, "__dict__", ()):
        for method in ("vals", "toCompound"):
            if hasattr(type(shape), method):
                return _parts(getattr(shape, method)())
        for attribute in ("part", "sketch"):
            if hasattr(type(shape), attribute) or attribute in getattr(shape, "__dict__", ()):
                return [getattr(shape, attribute)]
    return [shape]


def _brep(shape: Any, name: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="coldbridge-") as folder:
        path = Path(folder) / "shape.brep"
        if hasattr(shape, "exportBrep"):
            shape.exportBrep(str(path))
        elif type(solid := getattr(shape, "wrapped", shape)).__name__.startswith("TopoDS"):
            importlib.import_module("OCP.BRepTools").BRepTools.Write_s(solid, str(path))
        if not path.exists():
            raise InputError(Message("solid.not_a_shape", name=name, type=type(shape).__name__))
        return path.read_bytes()
