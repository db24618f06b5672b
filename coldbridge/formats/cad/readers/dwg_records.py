"""What ezdwg does not decode, from the bits of a DWG object's record.

It gives the boundaries of a hatch only as points, without their flags, the style or the pattern's name, and it draws
each clockwise arc mirrored and the long way round.
"""

import math
import re
import struct
from collections.abc import Sequence
from typing import Any

Pair = tuple[float, float]
_POLYLINE = 2
_HEAD = 20_000
"""The boundaries start within so many bits, after the data that every entity has."""
_NAME = re.compile("(?=01([01]{8})((?:0[01]{7}0{8})+))")
"""A length, and the letters of a text in UTF-16."""


class _Bits:
    """Reads DWG's compressed numbers from a text of noughts and ones. Past the end it raises ValueError."""

    def __init__(self, bits: str, at: int) -> None:
        self.bits, self.at = bits, at

    def take(self, count: int) -> int:
        self.at += count
        if self.at > len(self.bits):
            raise ValueError(self.at)
        return int(self.bits[self.at - count : self.at], 2)

    def raw(self, form: str) -> Any:
        size = struct.calcsize(form)
        return struct.unpack(form, self.take(8 * size).to_bytes(size))[0]

    def whole(self, form: str = "<I") -> int:
        code = self.take(2)
        return int(self.raw(form)) if code == 0 else self.take(8) if code == 1 else 0 if code == 2 else 256

    def real(self) -> float:
        code = self.take(2)
        return float(self.raw("<d")) if code == 0 else float(code == 1)

    def pair(self) -> Pair:
        return self.raw("<d"), self.raw("<d")


def add_boundaries(hatch: Any, record: bytes, outlines: Sequence[Sequence[Sequence[float]]], version: str) -> bool:
    """Give an ezdxf hatch its paths and its style, if the record holds paths that start where ezdwg's outlines do."""
    bits, count = _bits_of(record), len(outlines)
    lead = f"01{count:08b}" if count < 256 else "00" + _bits_of(struct.pack("<I", count))
    for match in re.finditer(f"(?={lead})", bits[:_HEAD]):
        # Writers differ in whether a spline without fit points has tangents.
        for tangents in (False, True):
            reader = _Bits(bits, match.start() + len(lead))
            hatch.paths.clear()
            try:
                if all(_path(reader, hatch.paths, outline, version >= "AC1024", tangents) for outline in outlines):
                    hatch.dxf.hatch_style = min(reader.whole("<H"), 2)
                    return True
            except (ValueError, ArithmeticError):
                continue
    hatch.paths.clear()
    return False


def pattern_name(record: bytes) -> str:
    """The name of the pattern. Since DWG 2007 it is the last text of the record."""
    names = [""]
    for match in _NAME.finditer(_bits_of(record)):
        letters = [int(match[2][k : k + 8], 2) for k in range(0, len(match[2]), 16)][: (size := int(match[1], 2))]
        if len(letters) == size and re.fullmatch(r"[\w$,. -]{2,}", name := bytes(letters).decode().rstrip("\0")):
            names.append(name)
    return names[-1]


def names_a_drawing(record: bytes) -> bool:
    """Whether a record holds the name of a DWG file, as the block of an external reference does."""
    bits = _bits_of(record)
    return any(_bits_of(end.encode(form)) in bits for end in (".dwg", ".DWG") for form in ("ascii", "utf-16-le"))


def _bits_of(data: bytes) -> str:
    return f"{int.from_bytes(data):0{8 * len(data)}b}"


def _path(reader: _Bits, paths: Any, outline: Sequence[Sequence[float]], fitted: bool, tangents: bool) -> bool:
    flags = reader.whole()
    if flags & _POLYLINE:
        bulges, closed = reader.take(1), reader.take(1)
        corners = [(*reader.pair(), reader.real() if bulges else 0.0) for _ in range(reader.whole())]
        paths.add_polyline_path(corners, bool(closed), flags)
        starts = [[corner[:2]] for corner in corners]
    else:
        path = paths.add_edge_path(flags)
        starts = [_edge(reader, path, fitted, tangents) for _ in range(reader.whole())]
    reader.whole()
    if not starts or not outline:
        return not starts and not outline
    return not starts[0] or any(math.dist(start, outline[0][:2]) < 1e-6 for start in starts[0])


def _edge(reader: _Bits, path: Any, fitted: bool, tangents: bool) -> list[Any]:
    """Add an edge, and return where ezdwg may have started it. Of a spline that is not known."""
    kind = reader.take(8)
    if kind == 1:
        return [tuple(path.add_line(reader.pair(), reader.pair()).start)]
    if kind in (2, 3):
        centre = reader.pair()
        major, ratio = ((reader.real(), 0.0), 1.0) if kind == 2 else (reader.pair(), reader.real())
        start, end, ccw = reader.real(), reader.real(), bool(reader.take(1))
        # The angles of a clockwise edge are measured clockwise. ezdxf keeps every arc anticlockwise.
        angles = [math.degrees(angle) for angle in ((start, end) if ccw else (math.tau - end, math.tau - start))]
        if kind == 2:
            path.add_arc(centre, major[0], *angles, ccw)
        else:
            edge = path.add_ellipse(centre, major, min(ratio, 1.0), ccw=ccw)
            edge.ratio = ratio
            if not math.isclose(abs(end - start), math.tau):
                edge.start_param, edge.end_param = map(math.radians, angles)
        turns = (complex(math.cos(start), side * ratio * math.sin(start)) for side in (1, -1))
        return [(point.real, point.imag) for point in (complex(*centre) + complex(*major) * turn for turn in turns)]
    if kind != 4:
        raise ValueError(kind)
    edge = path.add_spline()
    edge.degree, edge.rational, edge.periodic = reader.whole(), reader.take(1), reader.take(1)
    knots, controls = reader.whole(), reader.whole()
    if knots > len(reader.bits):
        raise ValueError(knots)
    edge.knot_values = [reader.real() for _ in range(knots)]
    rows = [(reader.pair(), reader.real() if edge.rational else 1.0) for _ in range(controls)]
    edge.control_points, edge.weights = [row[0] for row in rows], [row[1] for row in rows if edge.rational]
    edge.fit_points = [reader.pair() for _ in range(reader.whole() if fitted else 0)]
    if edge.fit_points or (fitted and tangents):
        edge.start_tangent, edge.end_tangent = reader.pair(), reader.pair()
    return []
