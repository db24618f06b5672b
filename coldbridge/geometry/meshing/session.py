"""The one door to gmsh, whose state is global."""

import itertools
import locale
import os
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any

from coldbridge._base import host
from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.messages import Message

LOCK = threading.RLock()
"""Held by whichever thread is using gmsh."""

# What a caller's own session may have changed, and our geometry and meshes depend on.
_DEFAULTS: dict[str, float | str] = {
    "General.Terminal": 0,
    "General.Verbosity": 1,
    "General.AbortOnError": 2,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 1,
    "Geometry.OCCBooleanPreserveNumbering": 1,
    "Geometry.OCCScaling": 1,
    "Geometry.OCCTargetUnit": "",
    "Geometry.ScalingFactor": 1,
    "Geometry.Tolerance": 1e-8,
    "Geometry.ToleranceBoolean": 0,
    "Mesh.Algorithm": 6,
    "Mesh.Algorithm3D": 1,
    "Mesh.ElementOrder": 1,
    "Mesh.LcIntegrationPrecision": 1e-9,
    "Mesh.MaxNumThreads1D": 0,
    "Mesh.MaxNumThreads2D": 0,
    "Mesh.MaxNumThreads3D": 0,
    "Mesh.MeshOnlyEmpty": 0,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.MeshSizeExtendFromBoundary": 1,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeFromPoints": 1,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MinimumCirclePoints": 7,
    "Mesh.MinimumCurvePoints": 3,
    "Mesh.MinimumLineNodes": 2,
    "Mesh.Optimize": 1,
    "Mesh.OptimizeNetgen": 0,
    "Mesh.RandomFactor": 1e-9,
    "Mesh.RandomSeed": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.Smoothing": 1,
    "Mesh.SubdivisionAlgorithm": 0,
}
_serial = itertools.count()


def load_gmsh() -> Any:
    """The gmsh module, or an error that names what to install."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise ColdbridgeError(Message("mesh.no_gmsh", reason=str(error))) from error
    return gmsh


@contextmanager
def own_session(gmsh: Any) -> Iterator[None]:
    """Start gmsh, end it, and leave the process as it was. The caller holds `LOCK`.

    Starting it resets signal handlers, sets the locale and adds to PATH, all of which is undone at once. While it runs
    it keeps what it needs: a decimal point, a large stack and its own number of threads.
    """
    with ExitStack() as undo:
        undo.enter_context(host.locale_kept())
        undo.enter_context(host.stack_limit_kept())
        if hasattr(gmsh.lib, "omp_get_max_threads"):  # It shares the system's OpenMP with the caller.
            undo.callback(gmsh.lib.omp_set_num_threads, gmsh.lib.omp_get_max_threads())
        undo.callback(lambda: gmsh.isInitialized() and gmsh.finalize())
        with host.signals_kept(), host.locale_kept(), host.variables_kept("PATH", "PYTHONPATH", "PETSC_OPTIONS"):
            os.putenv("PETSC_OPTIONS", "-no_signal_handler")  # A signal may come before the handlers are back.
            gmsh.initialize(interruptible=False, readConfigFiles=False)
        locale.setlocale(locale.LC_NUMERIC, "C")
        yield


@contextmanager
def gmsh_model(options: Mapping[str, float | str] = MappingProxyType({})) -> Iterator[Any]:
    """The gmsh module, silent, with an empty current model and these options.

    A session that was open before keeps its models, its current model and its options. gmsh's own exceptions leave as
    `ColdbridgeError`.
    """
    gmsh = load_gmsh()
    with LOCK, ExitStack() as undo, gmsh_errors():
        if gmsh.isInitialized():
            _borrow(gmsh, {**_DEFAULTS, **options}, undo)
        else:
            undo.enter_context(own_session(gmsh))
            for name, value in {**_DEFAULTS, **options}.items():
                _set(gmsh, name, value)
        yield gmsh


@contextmanager
def gmsh_errors() -> Iterator[None]:
    """Let gmsh's own exceptions leave as `ColdbridgeError`."""
    try:
        yield
    except Exception as error:
        if type(error) is not Exception:  # gmsh raises nothing more specific
            raise
        raise ColdbridgeError(Message("mesh.gmsh_failed", reason=str(error))) from error


def import_brep(occ: Any, text: str) -> list[tuple[int, int]]:
    """Add the shapes of a BREP file's text. The kernel reads only files."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "solid.brep"
        path.write_text(text, encoding="ascii")
        return list(occ.importShapes(str(path)))


def _set(gmsh: Any, name: str, value: float | str) -> None:
    (gmsh.option.setString if isinstance(value, str) else gmsh.option.setNumber)(name, value)


def _borrow(gmsh: Any, options: Mapping[str, float | str], undo: ExitStack) -> None:
    """Add a model to a session that is not ours, and note how to take each change back."""
    for name, value in options.items():
        before = (gmsh.option.getString if isinstance(value, str) else gmsh.option.getNumber)(name)
        undo.callback(_set, gmsh, name, before)
        if before != value:
            _set(gmsh, name, value)
    theirs, ours = gmsh.model.getCurrent(), f"coldbridge-{next(_serial)}"
    box = [[gmsh.option.getNumber(f"General.{end}{axis}") for axis in "XYZ"] for end in ("Min", "Max")]
    undo.callback(_leave, gmsh, ours, theirs, box)
    gmsh.model.add(ours)


def _leave(gmsh: Any, ours: str, theirs: str, box: list[list[float]]) -> None:
    if ours in gmsh.model.list():
        gmsh.model.setCurrent(ours)
        gmsh.model.remove()
    # All models share one bounding box, which sets the default mesh size and the camera. Only a model can set it.
    gmsh.model.add(ours)
    for corner in box if box[0] != box[1] else ():
        gmsh.model.geo.addPoint(*corner)
    gmsh.model.geo.synchronize()
    gmsh.model.remove()
    if theirs in gmsh.model.list():
        gmsh.model.setCurrent(theirs)
