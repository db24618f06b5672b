"""The cuts of a 3D model: its flat adiabatic faces, each with the 2D model of its cross-section."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely

from coldbridge._base.arrays import Floats, Ints
from coldbridge._base.points import AXES, Axis, Point
from coldbridge._base.simplices import faces_of, twins
from coldbridge.constructions.materials import Material
from coldbridge.geometry.detail.detail import Detail, Region, references
from coldbridge.geometry.detail.shapes import Polygons, frame_along
from coldbridge.geometry.envelope.cuts import Cut
from coldbridge.geometry.envelope.flanks import find_cuts
from coldbridge.geometry.envelope.outline import Outline
from coldbridge.geometry.envelope.profile import SLOPE
from coldbridge.geometry.envelope.rhythm import WIDEST_BAY
from coldbridge.geometry.meshing.surface_mesh import ANGLE, NEAR, normals_of
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.model import Model, model_of

MOST_SECTIONS = 60
"""More adiabatic faces than this are no set of cut planes, but a curved or broken boundary."""


@dataclass(frozen=True, eq=False)
class Section:
    """A connected flat piece of the boundary of a 3D model.

    Attributes:
        frame: Rows u, v, w. The section's own coordinates are along u and v, and it lies at ``offset`` along w.
        inward: The unit vector from it into the solid.
        parts: The polygons of each material on it.
        rim: Its edges, each with what the face beside it sees.
        length: How far the cross-section stays as it is here.
        square: Whether all faces beside it that see air run back at right angles.
        tapered: It ends a column or a beam that tapers. That counts as square, and as no change.
    """

    owner: Model
    frame: Floats
    offset: float
    inward: Floats
    middle: Floats
    parts: tuple[tuple[Material, Polygons], ...]
    rim: tuple[tuple[Floats, Boundary | None], ...]
    length: float
    symmetric: bool
    square: bool
    tapered: bool = False

    def lift(self, points: Floats) -> Floats:
        """Points of the section in the coordinates of the 3D model."""
        return np.asarray(points @ self.frame[:2] + self.offset * self.frame[2])

    @cached_property
    def shape(self) -> Polygons:
        """All its materials together."""
        return shapely.union_all([polygons for _, polygons in self.parts])

    @cached_property
    def model(self) -> Model:
        """The cross-section as a 2D model, with the surface resistances of the 3D one."""

        def flattened(point: Point) -> Point:
            return tuple((self.frame[:2] @ (point - self.owner.origin)).tolist())

        flat = {system: flattened(point) for system, point in references(self.owner.detail).items()}
        return model_of(
            Detail(
                [Region(*part) for part in self.parts],
                surfaces=[boundary.along(edge.tolist()) for edge, boundary in self.rim if boundary],
                reference=flat or None,
                flanks=[replace(flank, at=flattened(flank.at)) for flank in self.owner.detail.flanks],
            )
        )

    @cached_property
    def cuts(self) -> list[Cut]:
        """The cuts of the cross-section, which lie where it meets other sections."""
        return find_cuts(self.model)

    @cached_property
    def curved(self) -> list[Cut]:
        """Those of its cuts at which a plane of symmetry crosses a curved element between two airs.

        Such a cut is square, whichever way the facets beside it lean.
        """
        outline = Outline(self.model)
        return [
            cut
            for cut in self.cuts
            if len({face.environment for face in cut.faces if face}) == 2
            and self.owner.on_symmetry(self.lift(outline.ends[list(cut.edges)] + self.model.origin))
            and outline.is_curved(cut)
        ]

    @property
    def plain(self) -> bool:
        """Whether it shows plane layers from one cut to another, and no junction."""
        return len(self.cuts) == 2 and all(cut.sides and runs_through(cut, self.cuts) for cut in self.cuts)

    @property
    def is_straight(self) -> bool:
        """Whether it shows one element from a cut to the opposite one, whatever bridges that."""
        return len(self.cuts) == 2 and bool(self.cuts[0].inward @ self.cuts[1].inward < -np.cos(ANGLE))

    @property
    def is_ring(self) -> bool:
        """Whether it closes round some air and sees air all round, as the end of a pipe does."""
        return all(boundary for _, boundary in self.rim) and shapely.get_num_interior_rings(self.shape) > 0

    def is_constant_along(self, direction: Floats) -> bool:
        """Whether it shows the same layers all along a direction in its plane."""
        along = self.frame[:2] @ direction
        places = np.concatenate([shapely.get_coordinates(polygons) @ along for _, polygons in self.parts])
        return bool((np.minimum(places - places.min(), places.max() - places) < 10 * NEAR).all())

    def cuts_on(self, other: "Section") -> list[Cut]:
        """Those of its cuts that lie on another section."""
        ahead = ((cut, (self.lift(cut.middle) - other.middle) @ other.inward) for cut in self.cuts)
        return [cut for cut, distance in ahead if other is not self and abs(distance) < 10 * NEAR]

    @property
    def conduction(self) -> float:
        """Σ λ·A, by which two sections are compared."""
        return float(sum(material.conductivity * polygons.area for material, polygons in self.parts))

    @property
    def thickness(self) -> float:
        """That of the thickest plane element in it."""
        return max((cut.thickness for cut in self.cuts if cut.sides), default=0.0)


def runs_through(cut: Cut | Section, cuts: Sequence[Cut | Section]) -> bool:
    """Whether the flank behind a cut runs unchanged to another of ``cuts``, and so holds no junction."""
    return any(
        other.inward @ cut.inward < -np.cos(ANGLE)
        and np.ptp([(other.middle - cut.middle) @ cut.inward, cut.length, other.length]) < 10 * NEAR
        for other in cuts
    )


def find_sections(model: Model) -> list[Section] | None:
    """The sections at all adiabatic faces, or None if these are too many to be cuts."""
    adiabatic = model.mesh.patch == 0
    flat = model.surface_mesh.flats(adiabatic.astype(np.int64))
    labels = np.unique(flat[adiabatic])
    if len(labels) > MOST_SECTIONS:
        return None
    interfaces = _interfaces(model)
    sections = [section_at(model, np.flatnonzero(flat == label), interfaces) for label in labels]
    return [_past_taper(_past_members(each, sections, interfaces), interfaces) for each in sections]


def _past_taper(section: Section, interfaces: Floats) -> Section:
    """The end of a column or a beam in one air, with the length to which its faces lean no more than a taper's do.

    Nothing is subtracted for it, so only that length matters. It ends where a steeper face, or a solid that stands
    beside it, could first meet it if the two leant towards each other.
    """
    airs = {boundary and boundary.environment for _, boundary in section.rim}
    if section.square or section.symmetric or len(airs) > 1 or None in airs:
        return section
    back = (interfaces - section.middle) @ section.inward
    normals, start, behind = normals_of(interfaces), back.min(axis=1), back.max(axis=1) > NEAR
    flat = interfaces @ section.frame[:2].T
    level = np.abs(back) < NEAR
    level[level] = shapely.dwithin(section.shape, shapely.points(flat[level]), NEAR)
    touching = level.any(axis=1)
    if (touching & ~(behind & (start > -NEAR))).any():
        return section  # A bare patch in a face, or the bottom of a recess.
    steep = np.abs(normals @ section.inward) > SLOPE * np.linalg.norm(normals, axis=1)
    ends = behind & (steep | ((start < NEAR) & ~touching))
    gaps = shapely.distance(section.shape, shapely.convex_hull(shapely.multipoints(flat[ends])))
    length = float(np.maximum(start[ends], gaps / (2 * SLOPE)).min(initial=back.max(initial=0.0)))
    return replace(section, length=length, square=True, tapered=True) if length > 10 * NEAR else section


def _past_members(section: Section, sections: list[Section], interfaces: Floats) -> Section:
    """The section with the length to which the elements behind it keep the rhythm or the taper that others show."""
    if section.symmetric or section.length >= 3 * WIDEST_BAY:
        return section
    cuts = [cut for other in sections for cut in other.cuts_on(section) if cut.clear]
    regular = [cut for cut in cuts if cut.rhythm or (cut.clear and cut.clear.steepest > ANGLE)]
    if not regular:
        return section
    back, normals = (interfaces - section.middle) @ section.inward, normals_of(interfaces)
    own = np.abs(normals @ section.inward) <= SLOPE * np.linalg.norm(normals, axis=1)
    for cut in regular:
        for each in (
            each for each in cut.slices if each.end < cut.length and not (cut.clear and each.continues(cut.clear))
        ):
            own |= (back.min(axis=1) > each.start - NEAR) & (back.max(axis=1) < each.end + NEAR)
    reach = _unchanged(interfaces[~own] - section.middle, section.frame, section.inward, section.shape, section.middle)
    length = max(section.length, min(reach, *(cut.length for cut in cuts)))
    return replace(section, length=length, square=section.square or all(cut.sides for cut in cuts))


def axes_of_bays(sections: Sequence[Section]) -> Iterator[Axis]:
    """The axes along which a model ends, close together, in two cuts that both show a junction."""
    for first, second in combinations(sections, 2):
        axis, apart = int(np.abs(first.inward).argmax()), float((second.middle - first.middle) @ first.inward)
        facing = first.inward[axis] * second.inward[axis] < -np.cos(ANGLE) and apart > 0
        narrow = apart <= WIDEST_BAY or (first.symmetric and second.symmetric and apart <= 2 * WIDEST_BAY)
        if facing and narrow and not runs_through(first, sections):
            long = [each for each in sections if each not in (first, second) and not each.symmetric]
            if long and all(not each.plain and any(cut.separates for cut in each.cuts) for each in (first, second)):
                yield AXES[axis]


def section_at(model: Model, facets: Ints, interfaces: Floats | None = None) -> Section:
    """The section made of boundary facets that lie in one plane. Without ``interfaces`` its length is left at 0."""
    surface_mesh = model.surface_mesh
    largest = facets[np.argmax(surface_mesh.sizes[facets])]
    frame = frame_along(surface_mesh.normals[largest])
    inward = -np.sign(frame[2] @ surface_mesh.normals[largest]) * frame[2]
    triangles = shapely.polygons(surface_mesh.corners[facets] @ frame[:2].T)
    material = model.mesh.region[surface_mesh.cell[facets]]
    parts = tuple(
        (model.materials[index], shapely.simplify(shapely.union_all(triangles[material == index]), 1e-9))
        for index in np.unique(material)
    )
    inside = np.isin(surface_mesh.neighbours, facets)
    border = np.flatnonzero(inside.sum(axis=1) == 1)
    beside = model.mesh.patch[surface_mesh.neighbours[border][~inside[border]]]
    rim = []
    for patch in np.unique(beside):
        edges = shapely.multilinestrings(surface_mesh.ridges[border[beside == patch]] @ frame[:2].T)
        for line in shapely.get_parts(shapely.simplify(shapely.line_merge(edges), 1e-9)):
            corners = shapely.get_coordinates(line)
            rim += [(corners[i : i + 2], model.boundaries[patch]) for i in range(len(corners) - 1)]
    outline = shapely.union_all([polygons for _, polygons in parts])
    offset = float(surface_mesh.centres[largest] @ frame[2])
    middle = shapely.get_coordinates(outline.point_on_surface())[0] @ frame[:2] + offset * frame[2]
    length = 0.0
    if interfaces is not None:
        # A neighbouring cut at another angle than 90° changes the section's outline, but not its layers.
        facing = surface_mesh.corners[(model.mesh.patch == 0) & (surface_mesh.normals @ inward > np.cos(ANGLE))]
        length = _unchanged(np.vstack([interfaces, facing]) - middle, frame, inward, outline, middle)
    symmetric = model.on_symmetry(surface_mesh.corners[facets])
    airy = surface_mesh.neighbours[border][~inside[border]][beside > 0]
    square = (np.abs(surface_mesh.normals[airy] @ inward) < ANGLE).all() and (
        (surface_mesh.centres[airy] - middle) @ inward > 0
    ).all()
    return Section(model, frame, offset, inward, middle, parts, tuple(rim), length, symmetric, bool(square))


def _interfaces(model: Model) -> Floats:
    """The corners of all facets that see air or lie between two materials."""
    mesh = model.mesh
    twin, region = twins(mesh.cells), np.repeat(mesh.region, 4)
    between = faces_of(mesh.cells)[(twin >= 0) & (region < region[twin])]
    return mesh.points[np.vstack([between, mesh.facets[mesh.patch > 0]])]


def _unchanged(interfaces: Floats, frame: Floats, inward: Floats, outline: Polygons, middle: Floats) -> float:
    """The distance from a section to the first interface behind it that does not run straight back."""
    normals, back = normals_of(interfaces), interfaces @ inward
    crossing = (np.abs(normals @ inward) > ANGLE * np.linalg.norm(normals, axis=1)) & (back.max(axis=1) > NEAR)
    shadows = shapely.polygons((interfaces[crossing] + middle) @ frame[:2].T)
    behind = shapely.STRtree(shadows).query(outline, "dwithin", NEAR)
    distance = float(back[crossing][behind].min(initial=np.inf))
    return distance if distance > NEAR else 0.0
