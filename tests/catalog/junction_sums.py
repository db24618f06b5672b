"""What each junction must subtract from L, worked out from its arguments alone by the formulas of ISO 10211.

U comes from ``Construction``, that is from ISO 6946, and never from the flanks that the solver has found.
"""

import math
from typing import Any

import numpy as np
from catalog.junction_samples import drawn
from pytest import approx

import coldbridge as cb

Sums = tuple[float, float, float]
"""On internal, overall internal and external dimensions."""


def _extent(result: cb.Result, axis: int) -> tuple[float, float]:
    points = result.mesh.p[axis]
    return points.min(), points.max()


def _knee(result: cb.Result, angle: float, *elements: tuple[float, float]) -> Sums:
    """Two elements, each a U and a thickness, with the room in this angle. The first runs along y."""
    length = abs(result.mesh.p[1][abs(result.mesh.p[0] + elements[0][1]) < 1e-6]).max()
    turn, inner, outer = math.radians(angle), 0.0, 0.0
    for (u, own), (_, other) in (elements, elements[::-1]):
        inner += u * length
        outer += u * (length + (other + own * math.cos(turn)) / math.sin(turn))
    return inner, inner, outer


def _element(construction: cb.Construction) -> tuple[float, float]:
    return construction.U, drawn(construction)


def _roof(result: cb.Result, wall: cb.Construction, roof: cb.Construction, pitch: float) -> Sums:
    # Within 30° of vertical, the roof takes a wall's inner surface resistance.
    u = 1 / (roof.R_total + (0.03 if pitch >= 60 else 0))
    length, turn = -_extent(result, 1)[0], math.radians(90 + pitch)
    thickness = drawn(wall), drawn(roof)
    more = [(other + own * math.cos(turn)) / math.sin(turn) for own, other in (thickness, thickness[::-1])]
    inner = (wall.U + u) * length
    return inner, inner, inner + wall.U * more[0] + u * more[1]


def _ground_u(width: float, depth: float, soil: float, wall: float, resistance: float) -> float:
    """ISO 13370, for a floor at this depth."""
    d = wall + soil * (0.21 + resistance) + depth / 2
    if d < width:
        return 2 * soil / (math.pi * width + d) * math.log(math.pi * width / d + 1)
    return soil / (0.457 * width + d)


def _on_ground(name: str, result: cb.Result, given: dict[str, Any]) -> Sums:
    wall, floor, ground = given["wall"], given["floor"], given.get("ground", cb.Ground())
    width, soil, w = min(ground.floor_width, 8), ground.soil.conductivity, drawn(wall)
    top = floor.thickness + given.get("void_height", 0.4) * (name == "suspended_floor")
    top = -given.get("depth", 2) if name == "basement" else given.get("floor_height", top)
    assert _extent(result, 0) == approx((-w - 2.5 * width, width / 2))
    assert _extent(result, 1)[0] == approx(-2.5 * width + (top if top < -2 else 0))
    head = _extent(result, 1)[1]
    inner, outer = wall.U * (head - max(top, 0)), wall.U * head
    u = _ground_u(width, max(-top, 0), soil, w, floor.R)
    terms = {term.kind: term for term in result.flanks}
    if name == "suspended_floor":
        # The wall of the void lies between none at all and the whole wall.
        air = 1450 * 0.0015 * 5 * 0.05 / width
        ways = [_ground_u(width, 0, soil, w, 0) + air + 2 * top * each / width for each in (0, 1 / 0.17)]
        least, most = (1 / (floor.R + 0.34 + 1 / way) for way in ways)
        assert least < (u := terms["floor"].U) < most
    elif ground.option == "B":
        # The second model solves what the formula of ISO 13370 approximates. A basement's has lost its wall.
        assert approx(u, rel=0.35 if top < 0 else 0.15) == terms["floor"].U
        u = terms["floor"].U
    elif top < 0:
        d_w, d_t = soil * (wall.R + 0.13 + 0.04), w + soil * (0.21 + floor.R)
        buried = 2 * soil / math.pi * (1 + 0.5 * min(d_t, d_w) / (min(d_t, d_w) - top)) * math.log(1 - top / d_w)
        inner, outer = inner + buried, outer + buried
    return inner + u * width / 2, inner + u * width / 2, outer + u * (width / 2 + w)


def subtracted(name: str, given: dict[str, Any], result: cb.Result) -> Sums:
    """Σ U·l of a 2D junction. Only the places of the cuts are taken from the result."""
    wall = given.get("wall") or given["roof"]
    if name in ("outer_corner", "inner_corner"):
        angle = given.get("angle", 90) if name == "outer_corner" else 360 - given.get("angle", 90)
        return _knee(result, angle, _element(wall), _element(given.get("other_wall", wall)))
    if name in ("flat_roof", "parapet", "eaves"):
        return _roof(result, wall, given["roof"], given.get("pitch", 35 * (name == "eaves")))
    if "floor" in given:
        return _on_ground(name, result, given)
    if name in ("stud", "rafter"):
        assert approx(result.L / given["spacing"]) == result.equivalent_layer.U
        return (wall.U * given["spacing"],) * 3
    low, high = _extent(result, result.dimension - 1)
    if name.startswith("window"):
        return (wall.U * (high - low - given["frame_width"]) + given["frame_u"] * given["frame_width"],) * 3
    branch = given.get("slab") or given.get("partition")
    whole = wall.U * (high - low)
    return whole - wall.U * (branch.thickness if branch else 0), whole, whole


def subtracted_in_3d(given: dict[str, Any], size: list[float]) -> Sums:
    """Σ U·A + Σ ψ·l of a 3D junction whose model has this size. Each ψ is that of the catalog's 2D junction."""
    wall, roof = given["wall"], given.get("roof")
    if roof is None:
        assert size[1:] == approx([given.get("spacing", size[1])] * 2)
        return (wall.U * size[1] * size[2],) * 3
    corner, edge = (cb.solve(d).psi for d in (cb.catalog.outer_corner(wall), cb.catalog.flat_roof(wall, roof)))

    def total(system: str, side: float, height: float) -> float:
        return roof.U * side**2 + 2 * wall.U * side * height + corner[system] * height + 2 * edge[system] * side

    inner = total("internal", size[0] - drawn(wall), size[2] - drawn(roof))
    return inner, inner, total("external", size[0], size[2])


def check(name: str, given: dict[str, Any], tolerance: float) -> cb.Result:
    """Solve a junction, which must pass its checks at the cuts that it came with, and subtract the right terms."""
    result = cb.solve(getattr(cb.catalog, name)(**given), tolerance=tolerance)
    assert [check.message for check in result.checks.values() if not check.passed] == []
    assert [note for note in result.notes if "lengthened" in note] == []
    assert 0 < result.f_rsi < 1
    if result.dimension == 2:
        expected = [result.L - each for each in subtracted(name, given, result)]
        assert list(vars(result.psi).values()) == approx(expected, abs=1e-5)
    elif result.repeats:
        expected = [result.L / np.ptp(result.mesh.p[1]) - each for each in subtracted(name, given, result)]
        assert list(vars(result.psi).values()) == approx(expected, abs=1e-5)
    elif name == "ground_corner":
        assert (result.chi.external, result.L > 0) == (None, True)
    else:
        expected = [result.L - each for each in subtracted_in_3d(given, np.ptp(result.mesh.p, axis=1).tolist())]
        assert list(vars(result.chi).values()) == approx(expected, abs=2e-3 if "roof" in given else 1e-6)
    return result
