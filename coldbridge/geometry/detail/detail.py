"""The Detail: a junction as the user draws it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import shapely

from coldbridge._base import display, limits
from coldbridge._base.characters import printable
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES, Axis, Point
from coldbridge._base.validation import finite, one_of, positive, settle
from coldbridge.constructions.dimensions import SYSTEMS, System, as_system
from coldbridge.constructions.glazing import Window
from coldbridge.constructions.materials import Cavity, Material, Solid
from coldbridge.geometry.detail.fills import Environment, Fill, check_resistances
from coldbridge.geometry.detail.options import Flank, Ground, Opening, Simplification
from coldbridge.geometry.detail.shapes import Polygons, Prism, Shape3D, as_point, as_polygons

RANK = {"internal": 2, "unheated": 1, "external": 0}
"""How warm each kind of environment is meant to be."""


@dataclass(frozen=True)
class Region:
    """A shape and what fills it.

    Attributes:
        fill: A material, a cavity, an environment, or None to erase.
        shape: A shapely polygon in 2D; a Box, Prism, Cylinder or CAD solid in 3D. In metres.
        behind: Fill only what all other regions leave empty.
    """

    fill: Fill
    shape: Polygons | Shape3D
    _: KW_ONLY
    behind: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.fill, Fill):
            raise InputError(Message("detail.bad_fill", value=self.fill))
        what = Message("shape.of_fill", name=self.fill.name) if self.fill else Message("shape.of_nothing")
        if isinstance(self.shape, shapely.Geometry):
            settle(self, shape=as_polygons(self.shape, what))
        elif not isinstance(self.shape, Shape3D):
            raise InputError(Message("shape.unknown_type", what=what, type=type(self.shape).__name__))


@dataclass(frozen=True)
class Surface:
    """Says that the boundary along a line faces an environment. It wins over painted air.

    Attributes:
        environment: The air there.
        line: In 2D the points of a polyline; in 3D the corners of a flat polygon. In metres.
        resistance: In m²K/W, in place of the environment's.
        condensation_resistance: The resistance for surface temperatures, where that differs.
    """

    environment: Environment
    line: Sequence[Point]
    _: KW_ONLY
    resistance: float | None = None
    condensation_resistance: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.environment, Environment):
            raise InputError(Message("detail.surface_without_air", value=self.environment))
        owner = Message("detail.surface", name=self.environment.name)
        what = Message("detail.surface_point", name=self.environment.name)
        line = tuple(as_point(point, what) for point in getattr(self.line, "coords", self.line))
        if len({len(point) for point in line}) != 1 or len(set(line)) < len(line[0]):
            raise InputError(Message("detail.surface_too_short", owner=owner))
        settle(self, line=line)
        check_resistances(self, owner)


@dataclass(frozen=True, repr=False)
class Detail:
    """A junction in 2D or 3D, in metres. Later regions paint over earlier ones.

    Attributes:
        regions: ``Region`` objects, or pairs of a fill and a shape.
        name: Its title in results.
        surfaces: Boundaries that are given by lines rather than painted air.
        probes: Named points whose temperature is wanted.
        symmetry: Cuts that are planes of symmetry, as in ``[{"x": 0.0}]``.
        section: In 2D, ``"vertical"`` (y is up) or ``"plan"`` (all flow is horizontal). In 3D z is up.
        extend: Lengthen flanks that are shorter than ISO 10211 asks.
        ground: Adds the soil.
        reference: Where flanks end whose faces do not meet: a point for all dimension systems, or a mapping by system.
        flanks: Overrides of an element's U, length or bay.
        opening: The window or door, which is subtracted whole.
        repeats: In 3D, the axis of a junction of which this is one bay, or half of one. It asks for ψ for each metre.
        frame: The detail is a window frame with a panel or glazing, and its U_f is wanted.
        window: The size of a window with this frame, whose U_w is wanted.
        bridged_layer: The material of a layer with a repeating bridge, whose equivalent conductivity is wanted.
        simplifications: Surfaces and interfaces that the model has moved.
        requirements: Limits to hold the result against: names of national ones, or a number as the lowest f_Rsi.
        notes: Remarks that the result repeats. Readers list here what they inferred or healed.
        sources: The files that it was read from. No output is written over them.
    """

    regions: Sequence[Region]
    _: KW_ONLY
    name: str = ""
    surfaces: Sequence[Surface] = ()
    probes: Mapping[str, Point] = field(default_factory=dict)
    symmetry: Sequence[Mapping[str, float]] = ()
    section: Literal["vertical", "plan"] = "vertical"
    extend: bool = False
    ground: Ground | None = None
    reference: Point | Mapping[System, Point] | None = None
    flanks: Sequence[Flank] = ()
    opening: Opening | None = None
    repeats: Axis | None = None
    frame: bool = False
    window: Window | None = None
    bridged_layer: Material | None = None
    simplifications: Sequence[Simplification] = ()
    requirements: Sequence[str | float] = ()
    notes: Sequence[str] = ()
    sources: Sequence[Path] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        settle(self, regions=tuple(map(_as_region, self.regions)))
        if not any(isinstance(region.fill, Solid) for region in self.regions):
            raise InputError(Message("detail.no_solid"))
        limits.enforce("regions", len(self.regions), Message("detail.region_count"))
        if len({isinstance(region.shape, Shape3D) for region in self.regions}) > 1:
            raise InputError(Message("detail.mixed_dimensions"))
        outlines = [getattr(region.shape, "outline", region.shape) for region in self.regions]
        vertices = shapely.get_num_coordinates([o for o in outlines if isinstance(o, shapely.Geometry)]).sum()
        limits.enforce("vertices", vertices, Message("detail.vertex_count"))
        for key, kind in (("surfaces", Surface), ("flanks", Flank), ("simplifications", Simplification)):
            settle(self, **{key: tuple(getattr(self, key))})
            if not all(isinstance(item, kind) for item in getattr(self, key)):
                raise InputError(Message("detail.wrong_items", key=key, type=kind.__name__))
        for key in ("requirements", "notes", "sources"):
            given = getattr(self, key)
            settle(self, **{key: (given,) if isinstance(given, str | float | Path) else tuple(given)})
        settle(self, section=one_of(self.section, ("vertical", "plan"), Message("detail.section")))
        self._check_points()
        self._check_options()

    def _check_points(self) -> None:
        size = (self.dimension,)
        for surface in self.surfaces:
            as_point(surface.line[0], Message("detail.surface_point", name=surface.environment.name), size)
        for flank in self.flanks:
            as_point(flank.at, Message("flank.point"), size)
        settle(
            self, probes={str(k): as_point(p, Message("detail.probe", name=k), size) for k, p in self.probes.items()}
        )
        if self.reference is not None:
            given = self.reference if isinstance(self.reference, Mapping) else dict.fromkeys(SYSTEMS, self.reference)
            points = {as_system(k): as_point(p, Message("detail.reference"), size) for k, p in given.items()}
            if "internal" in points:
                points.setdefault("overall_internal", points["internal"])
            settle(self, reference=points)
        planes = [self.symmetry] if isinstance(self.symmetry, Mapping) else self.symmetry
        if not all(isinstance(plane, Mapping) for plane in planes):
            raise InputError(Message("detail.bad_symmetry"))
        symmetry = tuple(
            {
                one_of(axis, AXES[: self.dimension], Message("detail.symmetry_axis")): finite(
                    at, Message("detail.symmetry_plane")
                )
            }
            for plane in planes
            for axis, at in plane.items()
        )
        settle(self, symmetry=symmetry)

    def _check_options(self) -> None:
        names = [environment.name for environment in self.environments]
        limits.enforce("environments", len(names), Message("environment.count"))
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(Message("environment.name_twice", name=twice))
        for key, kind in (("ground", Ground), ("opening", Opening), ("window", Window), ("bridged_layer", Material)):
            if not isinstance(getattr(self, key), kind | None):
                raise InputError(Message("detail.wrong_type", key=key, type=kind.__name__, value=getattr(self, key)))
        if self.section == "plan" and (self.ground or self.dimension == 3):
            raise InputError(Message("detail.plan_not_allowed"))
        if self.frame and (self.ground or self.dimension == 3):
            raise InputError(Message("frame.not_allowed"))
        if self.window and not self.frame:
            raise InputError(Message("window.no_frame"))
        if self.opening and (self.frame or self.dimension == 3):
            raise InputError(Message("opening.not_allowed"))
        drawn = {region.fill for region in self.regions} if self.opening else set()
        for material in self.opening.materials if self.opening else ():
            if material not in drawn:
                raise InputError(Message("opening.not_drawn", name=material.name))
        if self.repeats is not None:
            settle(self, repeats=one_of(self.repeats, AXES, Message("repeats.axis")))
            if self.dimension == 2:
                raise InputError(Message("repeats.not_3d"))

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return 3 if isinstance(self.regions[0].shape, Shape3D) else 2

    @property
    def environments(self) -> tuple[Environment, ...]:
        """Every environment in it: rooms, then unheated spaces, then the outside."""
        used = [region.fill for region in self.regions] + [surface.environment for surface in self.surfaces]
        used.append(getattr(self.ground, "outside", None))
        found = dict.fromkeys(fill for fill in used if isinstance(fill, Environment))
        return tuple(sorted(found, key=lambda environment: -RANK[environment.kind]))

    def paint(self, fill: Material | Cavity | Environment | None, shape: Any, *, behind: bool = False) -> "Detail":
        """A copy with one more region on top."""
        return replace(self, regions=(*self.regions, Region(fill, shape, behind=behind)))

    def replace(self, **changes: Any) -> "Detail":
        """A copy with other values for some attributes, as in ``detail.replace(extend=True)``."""
        return replace(self, **changes)

    def extrude(self, length: float) -> "Detail":
        """This 2D detail in 3D, from 0 to ``length`` m: a vertical section runs along y, and a plan rises along z.

        Both ends are planes of symmetry. Probes and other points move to the middle of the length.
        """
        if self.dimension == 3 or self.ground or self.frame:
            raise InputError(Message("detail.cannot_extrude"))
        length = positive(length, Message("detail.extrusion_length"))
        along: Literal["y", "z"] = "y" if self.section == "vertical" else "z"

        def lift(point: Sequence[float], at: float = length / 2) -> Point:
            return (point[0], at, point[1]) if along == "y" else (point[0], point[1], at)

        sheets = [
            replace(surface, line=(lift(a, 0), lift(b, 0), lift(b, length), lift(a, length)))
            for surface in self.surfaces
            for a, b in zip(surface.line, surface.line[1:], strict=False)
            if a != b
        ]
        axes = {"x": "x", "y": "z" if along == "y" else "y"}
        regions = []
        for region in self.regions:
            fill = region.fill
            if isinstance(fill, Cavity) and fill.flow:
                fill = replace(
                    fill, flow=one_of(axes.get(fill.flow), AXES, Message("detail.cavity_flow", name=fill.name))
                )
            regions.append(replace(region, fill=fill, shape=Prism(region.shape, 0, length, axis=along)))
        return replace(
            self,
            regions=regions,
            surfaces=sheets,
            probes={name: lift(point) for name, point in self.probes.items()},
            symmetry=[*({axes[axis]: at} for axis, at in symmetry_planes(self)), {along: 0.0}, {along: length}],
            section="vertical",
            reference={system: lift(point) for system, point in references(self).items()} or None,
            flanks=[replace(flank, at=lift(flank.at)) for flank in self.flanks],
        )

    def __repr__(self) -> str:
        return printable(f"<Detail {self.name!r}: {self.dimension}D, {len(self.regions)} regions>")

    def _repr_html_(self) -> str | None:
        return display.as_html(self)


def _as_region(given: Any) -> Region:
    if isinstance(given, Region):
        return given
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(Message("detail.bad_region", value=given))
    return Region(*given)


def in_painting_order(detail: Detail) -> list[Region]:
    """The regions, bottom first. Of those that lie behind, too, a later one paints over an earlier one."""
    return sorted(detail.regions, key=lambda region: not region.behind)


def symmetry_planes(detail: Detail) -> list[tuple[str, float]]:
    """The axis and the position of each plane of symmetry."""
    return [plane for planes in detail.symmetry for plane in planes.items()]


def references(detail: Detail) -> Mapping[System, Point]:
    """The reference point of each dimension system that has one."""
    return detail.reference if isinstance(detail.reference, Mapping) else {}
