"""Input that is refused, and models that solve but fail a check."""

import math

import pytest
import shapely
import shapely.affinity
from parts import BRICK, CONCRETE, EPS, INSIDE, OUTSIDE, STEEL, balcony, corner, failed, meets, plain, slab_edge, wall
from shapely import box

import coldbridge as cb

CAVITY = cb.Cavity("shaft", "wall", flow="x")


def scaled(detail, factor):
    return detail.replace(
        regions=[(r.fill, shapely.affinity.scale(r.shape, factor, factor, origin=(0, 0))) for r in detail.regions]
    )


def block(*extra):
    regions = [(OUTSIDE, cb.Box((0, -0.1, 0), (1, 0, 1))), (INSIDE, cb.Box((0, 0.3, 0), (1, 0.4, 1)))]
    planes = [{"x": 0}, {"x": 1}, {"z": 0}, {"z": 1}]
    return cb.Detail([*regions, (BRICK, cb.Box((0, 0, 0), (1, 0.3, 1))), *extra], symmetry=planes)


SUSPECT = {
    "void": (plain().paint(None, box(-0.2, 0.9, -0.1, 1.1)), "void at (-0.15, 1) m"),
    "air in a void": (plain().paint(OUTSIDE, box(-0.2, 0.9, -0.1, 1.1)), '"outside" fills the enclosed void'),
    "empty gap": (plain().paint(None, box(-0.265, 0, -0.2649, 1.5)), "gap of 0.1 mm"),
    "gap of air": (plain().paint(OUTSIDE, box(-0.5, 1, -0.1, 1.0001)), "gap of 0.1 mm"),
    "air short of the face": (plain().paint(None, box(0, 0.5, 0.001, 1)), "face at (0, 0.75) m touches no air"),
    "a whole face forgotten": (corner().paint(None, box(-1, -1, -0.415, 2)), "no plausible cut"),
    "no cut": (plain().paint(INSIDE, box(-0.2, 2, 1, 3)).paint(OUTSIDE, box(-1, 2, -0.2, 3)), "meet at (-0.2, 2) m"),
    "millimetres as metres": (scaled(corner(), 1000), "415 m thick"),
    "metres as millimetres": (scaled(corner(), 0.001), "Check the unit"),
    "stray surface": (plain(surfaces=[cb.Surface(INSIDE, [(0.1, 0), (0.1, 2)])]), "lies on no boundary"),
    "stray symmetry": (plain(symmetry=[{"y": 1}]), "No cut lies on the plane of symmetry y = 1 m"),
    "air in place of soil": (slab_edge().paint(OUTSIDE, box(-1, -1, -0.415, 1)), "below the ground's level"),
    "void in 3D": (block((None, cb.Box((0.4, 0.1, 0.4), (0.6, 0.2, 0.6)))), "void at (0.5, 0.15, 0.5) m"),
    "bare patch in 3D": (block((None, cb.Box((0.4, 0.3, 0.4), (0.6, 0.4, 0.6)))), "no plausible cut"),
}


@pytest.mark.parametrize("name", SUSPECT)
def test_suspect_models_fail_the_boundaries_check(name):
    detail, words = SUSPECT[name]
    check = cb.solve(detail, tolerance=0.05).checks["boundaries"]
    assert not check.passed and words in check.message


def test_a_large_cavity_is_a_room():
    detail = cb.Detail(
        [
            (OUTSIDE, box(-1, 0, 0, 3)),
            (INSIDE, box(1, 0, 2, 3)),
            (BRICK, box(0, 0, 1, 3)),
            (CAVITY, box(0.2, 1.2, 0.8, 1.8)),
        ]
    )
    assert "a room" in cb.solve(detail).checks["boundaries"].message


def test_a_duct_is_no_void():
    result = cb.solve(
        cb.Detail([(OUTSIDE, box(-1, -1, 2, 2)), (EPS, box(0, 0, 1, 1)), (INSIDE, box(0.4, 0.4, 0.6, 0.6))])
    )
    assert result.passed and result.psi.external is None and "No flank" in result.checks["flanks"].message


REFUSED = {
    "solid without air": (lambda: plain().paint(STEEL, box(5, 5, 6, 6)), r'"steel" at \(5.*touches no air'),
    "air without solid": (
        lambda: cb.Detail([(OUTSIDE, box(-1, 0, 0, 2)), (INSIDE, box(0.01, 0, 1, 2)), *wall(0, 2)]),
        '"inside" touches no solid',
    ),
    "all painted over": (lambda: plain().paint(INSIDE, box(-5, -5, 5, 5)), "No solid is left"),
    "bow tie": (
        lambda: plain().paint(EPS, shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])),
        r"crosses itself at \(0.5, 0.5\)",
    ),
    "probe in the air": (lambda: plain(probes={"A": (0.01, 1)}), 'probe "A".*outside the solid'),
    "zero conductivity": (lambda: cb.Material("x", 0), "must be positive"),
    "no conductivity": (lambda: cb.Material("x", math.nan), "finite"),
    "mixed dimensions": (lambda: plain().paint(EPS, cb.Box((0, 0, 0), (1, 1, 1))), "mixes 2D and 3D"),
    "two airs, one name": (
        lambda: plain().paint(cb.Environment("inside", "internal", 16), box(0, 0, 1, 1)),
        "Two different",
    ),
    "unknown requirement": (lambda: plain(requirements=["Pl."]), 'Did you mean "PL"'),
    "a path": (lambda: "detail.toml", "coldbridge.read"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_input_is_refused(name):
    make, words = REFUSED[name]
    with pytest.raises(cb.InputError, match=words):
        cb.solve(make())


@pytest.mark.parametrize("tolerance", [0, -1, 2, math.nan, "tight"])
def test_bad_tolerances(tolerance):
    with pytest.raises(cb.InputError, match="tolerance"):
        cb.solve(plain(), tolerance=tolerance)


def test_a_limit_on_size_keeps_an_honest_bracket(monkeypatch):
    monkeypatch.setenv("COLDBRIDGE_MAX_UNKNOWNS", "3000")
    result = cb.solve(balcony(), tolerance=1e-7)
    assert failed(result) == {"mesh"} and "COLDBRIDGE_MAX_UNKNOWNS" in result.checks["mesh"].message
    assert meets(result.L, 1.47931042, 1.47959072)  # independent Q1 and finite-volume solutions
    assert result.L.upper - result.L.lower > 1e-7 * result.L


def test_simplifications():
    allowed = [cb.Simplification(BRICK, 0.02), cb.Simplification(CONCRETE, 0.05, into=BRICK)]
    assert cb.solve(plain(simplifications=allowed)).passed
    for wrong in (
        cb.Simplification(BRICK, 0.03),
        cb.Simplification(STEEL, 0.001),
        cb.Simplification(EPS, 0.01, into=BRICK),
    ):
        assert failed(cb.solve(plain(simplifications=[wrong]))) == {"simplifications"}


def test_requirements():
    result = cb.solve(balcony(requirements=["pl", "passive-house", 0.8]))
    found = [(verdict.name, verdict.quantity, verdict.passed) for verdict in result.verdicts]
    assert found == [
        ("PL", "f_rsi", True),
        ("passive-house", "f_rsi", True),
        ("passive-house", "psi", False),
        ("given", "f_rsi", False),
    ]
    assert failed(result) == {"requirements"}
