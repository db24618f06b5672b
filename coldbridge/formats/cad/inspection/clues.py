"""What a face of a drawing is made of, as its texts, its hatching and its neighbours suggest."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from coldbridge._base.points import Point
from coldbridge.formats.cad.content import Label, Mark
from coldbridge.formats.cad.drawings.linework.sifting import PATTERNS, Sifted
from coldbridge.formats.cad.inspection.inventory import kind_of
from coldbridge.formats.cad.inspection.words import CONDUCTIVITY, INSULATING, NAMELESS, guess_kind, kind_in_text
from coldbridge.formats.cad.planar import grown, middle_of, thickness_of
from coldbridge.geometry.detail.shapes import Polygons

_HATCHES = {
    "AR-CONC|GRAVEL": "concrete", "AR-SAND": "screed", "AR-B.*|BRICK|BRSTONE": "brick", "EARTH": "soil",
    "BATT.*": "insulation", "HONEY|HEX": "xps", "DOLMIT|AR-RROOF": "timber",
}  # fmt: skip
_SYMBOLS = {"zigzag": "insulation", "cross": "timber", "honeycomb": "xps", "stipple": "concrete"}
_MASONRY = ("brick", "concrete", "aerated_concrete", "stone")
_STATED = re.compile(r"(?:λ|lambda)\W{0,2}[dD]?\s*[=:≤]?\s*(\d{1,3}[.,]\d+)", re.IGNORECASE)
_WHOLE = re.compile(r"(?:λ|lambda)\s*=\s*([1-9]\d{0,2})(?!\d|[.,]\d|\s*mW)", re.IGNORECASE)
_INSULATES = 0.065
"""In W/(m·K)."""
_WITH_UNIT = re.compile(r"(ψ|psi)?[\s=:≤]*(\d{1,3}[.,]\d+)\s*W\s*/\s*\(?m\s*[·.*/]?\s*K", re.IGNORECASE)
_GRADE = re.compile(r"(?<![\d.,])0(1[89]|[2-4]\d|50)(?![\d.,]\d|\d|\s*[cm]m)")
"""The class of an insulation, as in "WLG 035" or "EPS 100-038"."""


@dataclass(frozen=True)
class Clue:
    """A kind of material, with the reason in the words of the starter file, and a conductivity that a text states."""

    kind: str
    reason: str
    conductivity: float | None = None


def pointed(labels: Sequence[Label]) -> list[tuple[Clue, Point]]:
    """What texts name, each with the point that it means: the tip of its leader, or else its own middle."""
    found = []
    for label in labels:
        kind = kind_in_text(label.text)
        value = _conductivity_in(label.text, kind)
        # "External leaf λ = 0.77" is no air.
        if value and kind not in CONDUCTIVITY:
            kind = "insulation" if value < _INSULATES else NAMELESS
        if kind:
            clue = Clue(kind, f"the text says {' '.join(label.text.split())[:40]!r}", value or None)
            found += [(clue, tip) for tip in label.tips or label.box.centroid.coords]
    return sorted(found, key=lambda each: each[1] in {tip for label in labels for tip in label.tips}, reverse=True)


def _conductivity_in(text: str, kind: str | None) -> float | None:
    """A number with only its unit may be a ψ, unless the text names a material. An insulation's λ = 35 is in mW."""
    numbers = _STATED.findall(text)
    if kind in CONDUCTIVITY:
        numbers += [number for psi, number in _WITH_UNIT.findall(text) if not psi]
        numbers += [f"0.0{grade}" for grade in _GRADE.findall(text)] if kind in INSULATING else _WHOLE.findall(text)
    return float(numbers[0].replace(",", ".")) if numbers else None


def clues_for(faces: Sequence[Polygons], sifted: Sifted, labels: Sequence[Label]) -> list[Clue | None]:
    """A guess for each face. Texts say most, then the names of layers and hatches, then how it is hatched."""
    tree = shapely.STRtree(faces)
    clues: list[Clue | None] = [None] * len(faces)
    for clue, point in pointed(labels):
        for index in tree.query(shapely.Point(point), "intersects"):
            clues[index] = _together(clues[index] or clue, clue)
    held: list[dict[str, list[Mark]]] = [defaultdict(list) for _ in faces]
    for role in PATTERNS:
        marks = sifted.of([role])
        probes = shapely.line_interpolate_point(
            np.array([m.shape.boundary if m.shape.area else m.shape for m in marks], dtype=object)[:, None],
            np.linspace(0.03, 0.97, 16) if role == "zigzag" else [0.47],
            normalized=True,
        )
        probe, face = tree.query(probes.ravel(), "within")
        for mark, index in dict.fromkeys(zip((probe // probes.shape[1]).tolist(), face.tolist(), strict=True)):
            held[index][role].append(marks[mark])
    areas = [mark for mark in sifted.outlines if mark.shape.area]
    for index, area in shapely.STRtree([m.shape for m in areas]).query(shapely.point_on_surface(faces), "within").T:
        held[index]["area"].append(areas[area])
    styles = [_style(own) for own in held]
    # One way of hatching is one material, unless texts give it several.
    told: dict[Hashable, dict[str, set[float | None]]] = defaultdict(lambda: defaultdict(set))
    for style, found in zip(styles, clues, strict=True):
        if found and style and found.kind in (*CONDUCTIVITY, NAMELESS):
            told[style][found.kind].add(found.conductivity)
    for index, (face, own, style) in enumerate(zip(faces, held, styles, strict=True)):
        alike = [
            Clue(kind, "hatched like a face that a text names", next(iter(values)) if len(values) == 1 else None)
            for kind, values in told[style].items()
        ]
        alike = [each for each in alike if each.kind != NAMELESS or each.conductivity]
        fitting = len(alike) == 1 and ("area" not in own or thickness_of(face) > 0.01)
        clues[index] = clues[index] or _named(own) or (alike[0] if fitting else _drawn(face, own, style))
    _spread(faces, clues, sifted.promoted, [not style for style in styles])
    for index, face in enumerate(faces):
        if (
            not clues[index]
            and len(face.interiors) > 15
            and np.median(shapely.get_num_points(face.interiors)) in range(6, 15)
        ):
            clues[index] = Clue("concrete", "drawn with pebbles")
        if not clues[index] and not styles[index]:
            beside = [k for k in tree.query(face, "dwithin", 1e-4).tolist() if k != index]
            clues[index] = _hollow(face, [(faces[k], clues[k], styles[k]) for k in beside])
    return clues


def _together(first: Clue, second: Clue) -> Clue:
    """Of two texts on one face, one may name the material and the other state its conductivity."""
    if first.kind == NAMELESS and second.kind in CONDUCTIVITY:
        return replace(first, kind=second.kind)
    if first.kind in CONDUCTIVITY and second.conductivity and not first.conductivity:
        return replace(second, kind=first.kind) if second.kind in (first.kind, NAMELESS, "insulation") else first
    return first


def _style(held: dict[str, list[Mark]]) -> tuple[Hashable, ...]:
    """What is the same of faces that are hatched alike."""
    if "area" in held:
        tag = min(held["area"], key=lambda mark: mark.shape.area).tag
        return ("area", tag.hatch, tag.colour, tag.names)
    if not held:
        return ()
    if (role := max(held, key=lambda role: sum(mark.shape.length for mark in held[role]))) != "hatching":
        return (role,)
    steps = np.array([np.subtract(*shapely.get_coordinates(m.shape)[:2]) for m in held["hatching"]]) @ [1, 1j]
    angles = Counter((np.degrees(np.angle(steps)).round() % 180).tolist())
    return ("hatching", *sorted(angle for angle, count in angles.items() if count > 0.15 * len(steps)))


def _named(held: dict[str, list[Mark]]) -> Clue | None:
    for mark in sorted((marks[0] for marks in held.values()), key=lambda mark: mark.shape.area):
        names = (*mark.tag.hatch, *mark.tag.block[::-1])
        for kind in (kind_of(mark.tag), *map(guess_kind, names)):
            if kind in CONDUCTIVITY:
                return Clue(str(kind), "from the name of its hatching")
        for pattern, kind in _HATCHES.items():
            if any(re.fullmatch(pattern, name, re.IGNORECASE) for name in mark.tag.hatch):
                return Clue(kind, "from the name of its hatching")
    return None


def _drawn(face: Polygons, held: dict[str, list[Mark]], style: tuple[Hashable, ...]) -> Clue | None:
    """The usual meaning of a way of hatching. It differs by country, and says nothing of thin parts."""
    thickness = thickness_of(face)
    if style and style[0] in _SYMBOLS:
        thin = style[0] == "stipple" and thickness < 0.025
        return Clue("plaster" if thin else _SYMBOLS[str(style[0])], "from its symbol")
    patterns = {name.upper() for mark in held.get("area", []) for name in mark.tag.hatch}
    directions = (
        2 if "ANSI37" in patterns else 1 if "ANSI31" in patterns else len(style) - 1 if "hatching" in held else 0
    )
    if not directions or thickness < 0.025:
        return None
    if "area" not in held and set(style[1:]) <= {0, 90}:
        return Clue("brick", "drawn in courses") if directions == 2 else None
    return Clue("brick", "hatched one way") if directions == 1 else Clue("concrete", "cross-hatched")


def _spread(faces: Sequence[Polygons], clues: list[Clue | None], lines: Sequence[Mark], bare: Sequence[bool]) -> None:
    """Give a bare face the guess of one from which only an axis or the like parts it."""
    if not lines:
        return
    along = shapely.union_all(grown(np.array([mark.shape for mark in lines]), 3e-4))
    pairs = []
    for one, other in shapely.STRtree(faces).query(faces, "touches").T.tolist():
        shared = faces[one].intersection(faces[other])
        if bare[one] and shared.length and shared.intersection(along).length > 0.9 * shared.length:
            pairs.append((shared.length / faces[one].length, one, other))
    for _ in range(3):
        for _, one, other in sorted(pairs, reverse=True):
            if not clues[one] and (clue := clues[other]) and clue.kind in CONDUCTIVITY:
                clues[one] = Clue(clue.kind, "as beyond the broken line", clue.conductivity)


def _hollow(face: Polygons, beside: Sequence[tuple[Polygons, Clue | None, Hashable]]) -> Clue | None:
    """A bare face is a cavity if it is a core of a hatched part, or a strip between two leaves."""
    rim = grown(face.exterior, 2e-4)
    shares = [
        (other.boundary.intersection(rim).length / face.length, other, clue, style) for other, clue, style in beside
    ]
    corners, boxed = len(face.simplify(1e-4).exterior.coords) - 1, shapely.minimum_rotated_rectangle(face).area
    for share, other, clue, style in shares:
        if share > 0.4 and len(other.interiors) > 15 and corners < 14 and face.area < 0.9 * boxed:
            return Clue("concrete", "a pebble")
        if clue and style == ("zigzag",) and share > 0.3 and face.area < min(0.05 * other.area, 0.8 * boxed):
            return Clue(clue.kind, "a corner of the symbol beside it", clue.conductivity)
        core = other.envelope.buffer(1e-4).covers(face) and face.area > 7e-4
        if share > 0.7 and core and (style or len(other.interiors) > 2):
            return Clue("cavity", "a core that is not hatched")
    leaves = [(share, other) for share, other, clue, _ in shares if clue and clue.kind != "cavity" and share > 0.02]
    masonry = any(clue and clue.kind in _MASONRY and share > 0.3 for share, _, clue, _ in shares)
    strip = face.area > 0.9 * boxed and 0.009 < thickness_of(face) < 0.15
    if strip and masonry and face.length > 9 * thickness_of(face):
        ring = shapely.get_coordinates(shapely.minimum_rotated_rectangle(face))
        across = min(np.diff(ring, axis=0), key=lambda step: float(np.linalg.norm(step)))
        sides = {bool((middle_of(other.intersection(rim)) - ring[:4].mean(axis=0)) @ across > 0) for _, other in leaves}
        if len(sides) == 2 and sum(share for share, _ in leaves) > 0.5:
            return Clue("cavity", "not hatched, between two leaves")
    return None
