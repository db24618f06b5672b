"""Which reader a file takes, and what becomes of its content."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from coldbridge._base import extras, limits
from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import Message
from coldbridge.formats.cad.content import Assembly, Content, Drawing, Imported, Request
from coldbridge.formats.cad.drawings.plane import assemble_plane
from coldbridge.formats.cad.readers import dwg, exchange, meshes, scripts
from coldbridge.formats.cad.readers.ifc.section import read_ifc
from coldbridge.formats.cad.readers.kernel import run_apart
from coldbridge.formats.cad.readers.pdf.page import read_pdf
from coldbridge.formats.cad.solids.air_gaps import with_air_gaps
from coldbridge.formats.cad.solids.space import assemble_space
from coldbridge.formats.cad.solids.volume import assemble_volume


class Reader(NamedTuple):
    """A function of a path and a request that returns content.

    Attributes:
        apart: It runs in a process of its own, as whatever calls compiled code on a user's file must.
        script: It runs code in the file.
        needs: The extra that brings its library, and that library.
    """

    function: Callable[[Path, Request], Content]
    apart: bool = True
    script: bool = False
    needs: tuple[str, str] | None = None


def _read_dxf(path: Path, request: Request) -> Content:
    from coldbridge.formats.cad.readers.dxf import read_dxf  # ezdxf takes a third of a second to load.

    return read_dxf(path, request)


READERS = {
    ".dxf": Reader(_read_dxf, apart=False),
    ".dwg": Reader(dwg.read_dwg, needs=("dwg", "ezdwg")),
    ".pdf": Reader(read_pdf, needs=("pdf", "pypdfium2")),
    **dict.fromkeys((".ifc", ".ifczip"), Reader(read_ifc, needs=("ifc", "ifcopenshell"))),
    **dict.fromkeys((".step", ".stp", ".p21"), Reader(exchange.read_step)),
    **dict.fromkeys((".iges", ".igs"), Reader(exchange.read_iges)),
    **dict.fromkeys((".brep", ".brp", ".rle"), Reader(exchange.read_brep)),
    **dict.fromkeys((".geo", ".geo_unrolled"), Reader(scripts.read_geo, script=True)),
    ".msh": Reader(meshes.read_msh),
}


def read_content(path: Path, request: Request) -> Content:
    """What a file holds."""
    if not path.is_file():
        raise InputError(about("file.no_file" if path.exists() else "file.missing", path))
    limits.enforce("cad_bytes", path.stat().st_size, about("file.size", path))
    reader = READERS.get(path.suffix.lower()) or _other_reader(path)
    if reader.script and not request.allow_scripts:
        raise InputError(about("cad.script", path.name))
    if (request.page or request.scale) and path.suffix.lower() != ".pdf":
        raise InputError(about("cad.not_paper", path.name))
    if reader.needs:
        extras.require(*reader.needs, path.name)
    if reader.apart:
        return run_apart(path.name, reader.function, path.absolute(), request)
    return reader.function(path, request)


def _other_reader(path: Path) -> Reader:
    import meshio

    if path.name.lower().endswith(tuple(meshio.extension_to_filetypes)):
        return Reader(meshes.read_meshio)
    raise InputError(about("cad.unknown_format", path.name, suffix=path.suffix))


def assemble(content: Content, request: Request, file: str) -> Imported:
    """The regions and surfaces that content and the user's own come to."""
    if request.host and not isinstance(content, Assembly):
        raise InputError(Message("solid.host_needs_solids", file=file))
    if isinstance(content, Drawing):
        if request.plane and content.part != "solid":
            raise InputError(Message("cad.already_flat", file=file))
        return assemble_plane(with_air_gaps(content, request), request, file)
    if request.lines:
        raise InputError(Message("drawing.lines_not_2d", file=file))
    if isinstance(content, Assembly):
        return assemble_space(content, request, file)
    return assemble_volume(content, request, file)


def import_file(path: Path, request: Request) -> Imported:
    """The regions and surfaces of a file."""
    return assemble(read_content(path, request), request, path.name)
