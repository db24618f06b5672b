"""From a detail file to a Detail."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from coldbridge._base import limits
from coldbridge._base.errors import InputError
from coldbridge._base.files import PathLike
from coldbridge._base.messages import Message
from coldbridge.analysis.verdicts import limits_for
from coldbridge.formats.detail.document import Document, load
from coldbridge.formats.detail.doubts import own_notes
from coldbridge.formats.detail.schema import PlacedError, Scope, at
from coldbridge.formats.detail.sections import ground_and_flanks, windows
from coldbridge.formats.detail.sections.cad import build_cad
from coldbridge.formats.detail.sections.junction import build_junction
from coldbridge.formats.detail.sections.regions import build_region, build_surface
from coldbridge.formats.detail.sections.top import DetailFile
from coldbridge.geometry.detail.detail import Detail, Region, Surface
from coldbridge.geometry.detail.shapes import Shape3D, as_point

Given = TypeVar("Given")
Geometry = TypeVar("Geometry")


def read(path: PathLike, *, allow_scripts: bool = False) -> Detail:
    """Read a detail file.

    Args:
        path: A TOML file, as docs/file-format.md describes it.
        allow_scripts: Let a ``.geo`` script that the file names run. Such a script can run any program.

    Raises:
        InputError: With the file, the line and the remedy.
    """
    return build(load(path), allow_scripts=allow_scripts)


def build(document: Document, *, allow_scripts: bool = False, named: bool = False) -> Detail:
    """The detail that a parsed file describes. ``named`` says that another file has named it."""
    tables = document.validated()
    scope = document.scope(tables, allow_scripts=allow_scripts)
    scope.read = None if named else lambda path: build(load(path), allow_scripts=allow_scripts, named=True)
    with document.placing():
        for name, layer in tables.quasi_homogeneous.items():
            with at("quasi_homogeneous", name):
                if name in scope.materials or name in scope.environments:
                    raise InputError(Message("detail_file.name_taken", name=name))
                scope.materials[name] = ground_and_flanks.build_quasi_homogeneous(name, layer, scope)
        drawn = windows.with_panel(_drawn(tables, scope), tables.panel, tables.glazing, scope)
        detail = _with_options(drawn, tables, scope)
        used = {environment.name for environment in detail.environments}
        for name in scope.environments:
            if name not in used:
                raise PlacedError(
                    Message("detail_file.unused_environment", name=name),
                    ("environments", name),
                )
    return detail


def _each(key: str, tables: Sequence[Given], make: Callable[[Given, Scope], Geometry], scope: Scope) -> list[Geometry]:
    geometry = []
    for index, table in enumerate(tables):
        with at(key, index):
            geometry.append(make(table, scope))
    return geometry


def _drawn(tables: DetailFile, scope: Scope) -> Detail:
    """The junction or the drawing, with the file's own regions and surfaces on top."""
    with at("regions"):
        limits.enforce("regions", len(tables.regions), Message("detail_file.region_count"))
    regions: list[Region] = _each("regions", tables.regions, build_region, scope)
    surfaces: list[Surface] = _each("surfaces", tables.surfaces, build_surface, scope)
    if tables.cad:
        regions, surfaces = build_cad(tables.cad, tables.constructions, scope, regions, surfaces)
    base: dict[str, Any] = {"regions": [], "surfaces": [], "section": "vertical"}
    if tables.junction:
        base = dict(vars(build_junction(tables.junction, tables, scope)))
    base["section"] = tables.section or base["section"]
    if tables.extrude is not None:
        with at("extrude"):
            base["regions"] = [*base["regions"], *(r for r in regions if not isinstance(r.shape, Shape3D))]
            base["surfaces"] = [*base["surfaces"], *(s for s in surfaces if len(s.line[0]) == 2)]
            base = dict(vars(Detail(**base).extrude(tables.extrude * scope.scale)))
        regions = [region for region in regions if isinstance(region.shape, Shape3D)]
        surfaces = [surface for surface in surfaces if len(surface.line[0]) == 3]
    elif not tables.cad:
        kinds = [isinstance(region.shape, Shape3D) for region in [*base["regions"], *regions]]
        if len(set(kinds)) > 1:
            raise PlacedError(
                Message("detail_file.mixed_dimensions", dimension=2 if kinds[0] else 3),
                ("regions", kinds.index(not kinds[0]) - len(base["regions"])),
            )
    base.update(regions=[*base["regions"], *regions], surfaces=[*base["surfaces"], *surfaces])
    if not base["regions"]:
        raise InputError(Message("detail_file.nothing_drawn"))
    return Detail(**base)


def _with_options(detail: Detail, tables: DetailFile, scope: Scope) -> Detail:
    def change(key: str, value: Callable[[], Any]) -> None:
        nonlocal detail
        if getattr(tables, key):
            with at(key):
                detail = detail.replace(**{key: value()})

    for name, point in tables.probes.items():
        with at("probes", name):
            as_point(point, Message("detail_file.probe", name=name), (detail.dimension,))
    for index, requirement in enumerate(tables.requirements):
        with at("requirements", index):
            limits_for(requirement)
    flanks = _each("flanks", tables.flanks, ground_and_flanks.build_flank, scope)
    simplifications = _each("simplifications", tables.simplifications, ground_and_flanks.build_simplification, scope)
    change("probes", lambda: {**detail.probes, **{name: scope.point(p) for name, p in tables.probes.items()}})
    change(
        "symmetry",
        lambda: [*detail.symmetry, *(ground_and_flanks.in_metres(plane, scope) for plane in tables.symmetry)],
    )
    change("reference", lambda: ground_and_flanks.in_metres(tables.reference, scope))
    change("flanks", lambda: [*detail.flanks, *flanks])
    change("simplifications", lambda: simplifications)
    change("ground", lambda: tables.ground and ground_and_flanks.build_ground(tables.ground, scope, detail.ground))
    change("opening", lambda: tables.opening and ground_and_flanks.build_opening(tables.opening, scope))
    change("repeats", lambda: tables.repeats)
    change("frame", lambda: True)
    change("window", lambda: tables.window and windows.build_window(tables.window, scope))
    change("bridged_layer", lambda: scope.material(tables.bridged_layer or ""))
    return detail.replace(
        name=tables.name or detail.name,
        extend=tables.extend or detail.extend,
        requirements=tables.requirements,
        notes=[*own_notes(tables.notes, detail), *detail.notes, *scope.notes],
        sources=scope.sources,
    )
