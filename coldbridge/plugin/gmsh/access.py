"""A session that is the caller's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.geometry.meshing.session import LOCK, load_gmsh


@contextmanager
def live_session() -> Iterator[Any]:
    """The gmsh module, which the caller has initialized, and which no other thread of ours uses meanwhile."""
    gmsh = load_gmsh()
    with LOCK:
        if not gmsh.isInitialized():
            raise InputError(Message("gmsh.no_session"))
        yield gmsh
