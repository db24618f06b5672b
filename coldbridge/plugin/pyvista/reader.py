"""What ``pyvista.read`` calls for a ``.toml`` file. PyVista finds it through its entry point."""

from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike, about
from coldbridge._base.messages import Message


def read_detail(path: PathLike, /, *, tolerance: float | None = None, allow_scripts: bool = False) -> Any:
    """Read and solve a detail file, and return its fields. Failed checks are warned of, as a grid would hide them.

    Args:
        path: A detail file on this computer.
        tolerance: As for ``coldbridge.solve``.
        allow_scripts: As for ``coldbridge.read``.
    """
    import warnings

    from coldbridge._base.characters import plain
    from coldbridge.analysis.solve import solve
    from coldbridge.formats.detail.document import load
    from coldbridge.formats.detail.reader import build

    if "://" in str(path):
        raise InputError(about("view.address", path))
    document = load(path)
    if not {key.casefold() for key in document.data} & {"regions", "cad", "junction"}:
        raise InputError(about("view.not_a_detail", path))
    result = solve(build(document, allow_scripts=allow_scripts), tolerance=tolerance)
    for name, check in result.checks.items():
        if not check.passed:
            fault = Message("view.failed_check", file=str(path), check=name, cause=check.message)
            warnings.warn(fault if plain(fault) == fault else plain(fault), stacklevel=3)
    return result.to_pyvista()
