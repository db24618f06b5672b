"""Seeded random details: symmetries of the problem, and awkward geometry. COLDBRIDGE_TEST_SEEDS=a:b tries others."""

import dataclasses
import json
import os

import numpy as np
import pytest
import shapely
from parts import meets, moved, refilled
from shapely import box

import coldbridge as cb

INSIDE = cb.Environment("inside", "internal", 20, resistance=0.13)
OUTSIDE = cb.Environment("outside", "external", 0, resistance=0.04)


def seeds(count):
    return range(*map(int, os.environ.get("COLDBRIDGE_TEST_SEEDS", f"0:{count}").split(":")))


def material(rng, index, low=0.004, high=400):
    return cb.Material(f"m{index}", float(np.exp(rng.uniform(np.log(low), np.log(high)))))


def ordinary(seed):
    rng = np.random.default_rng(seed)
    regions = [
        (OUTSIDE, box(-1, 0, 0.2, 1)),
        (INSIDE, box(0.2, 0, 1.5, 1)),
        (material(rng, 0, 0.03, 3), box(0, 0, 0.4, 1)),
    ]
    for index in range(1, 4):
        corners = np.vstack([rng.uniform((0, 0.1), (0.4, 0.9)), rng.uniform((-0.2, 0.1), (0.6, 0.9), (3, 2))])
        regions.append((material(rng, index, 0.03, 50), shapely.MultiPoint(corners).convex_hull))
    return cb.Detail(regions)


@pytest.mark.parametrize("seed", seeds(6))
def test_symmetries_and_monotony(seed):
    detail, rng = ordinary(seed), np.random.default_rng(seed)
    first = cb.solve(detail, tolerance=1e-3).L
    swapped = refilled(detail, INSIDE, dataclasses.replace(INSIDE, temperature=0))
    swapped = refilled(swapped, OUTSIDE, dataclasses.replace(OUTSIDE, temperature=20))
    for same in (moved(detail, angle=rng.uniform(0, 360), shift=(40, -7)), moved(detail, mirror=True), swapped):
        assert meets(cb.solve(same, tolerance=1e-3).L, first.lower, first.upper)
    old = detail.regions[rng.integers(2, 6)].fill
    raised = cb.solve(refilled(detail, old, cb.Material("raised", 1.5 * old.conductivity)), tolerance=1e-3).L
    assert raised.upper >= first.lower and raised >= first * (1 - 1e-3)


def awkward_shape(rng):
    """A sliver, a needle, a box or a triangle on a coarse grid, so that corners and edges often just touch."""
    x, y = rng.integers(-1, 5) / 10, rng.integers(0, 6) / 10
    nudge = rng.choice([0, 0, 3e-7, -2e-6, 1e-5, 1e-4])
    thin, long = 10 ** rng.uniform(-5.5, -2), rng.integers(1, 4) / 10
    return [
        box(x + nudge, y, x + long, y + 0.1),
        box(x, y + nudge, x + long, y + nudge + thin),
        shapely.Polygon([(x, y), (x + long, y + 0.1), (x + long, y + 0.1 + thin)]),
        shapely.Polygon([(x + nudge, y), (x + 0.1, y + 0.1), (x - 0.1, y + long)]),
        shapely.Point(x, y + nudge).buffer(0.1, quad_segs=3),
    ][rng.integers(5)]


def awkward_2d(seed):
    rng = np.random.default_rng(seed)
    regions = [
        (OUTSIDE, box(-1, 0, 0.2, 0.6)),
        (INSIDE, box(0.2, 0, 1.5, 0.6)),
        (material(rng, 0), box(0, 0, 0.4, 0.6)),
    ]
    for index in range(1, rng.integers(3, 7)):
        regions.append((rng.choice([material(rng, index)] * 6 + [None, INSIDE]), awkward_shape(rng)))
    return moved(cb.Detail(regions), angle=rng.choice([0, 0, 33.3]))


def awkward_3d(seed):
    rng = np.random.default_rng(seed)
    layers = [(OUTSIDE, -1, 0.2), (INSIDE, 0.2, 1.5), (material(rng, 0), 0, 0.4)]
    regions = [(fill, cb.Box((low, 0, 0), (high, 0.6, 0.3))) for fill, low, high in layers]
    for index in range(1, 3):
        low, high = np.sort(rng.choice([0, 0.1, 0.1001, 0.2, 0.3], 2, replace=False))
        shape = cb.Prism(awkward_shape(rng), low, high, axis=rng.choice(["z", "z", "y"]))
        regions.append((rng.choice([material(rng, index)] * 6 + [None]), shape))
    return cb.Detail(regions)


def holds_a_tighter_solve(detail, loose, tight):
    try:
        results = [cb.solve(detail, tolerance=tolerance) for tolerance in (loose, tight)]
    except cb.ColdbridgeError as error:
        assert isinstance(error, cb.InputError) or "cannot be meshed" in str(error)
        return
    for result in results:
        json.dumps(result.to_dict(), allow_nan=False)
        assert np.isfinite([result.L.lower, result.L.upper, result.f_rsi]).all()
    assert meets(results[0].L, results[1].L.lower, results[1].L.upper)


@pytest.mark.parametrize("seed", seeds(25))
def test_awkward_details_in_2d(seed, monkeypatch):
    monkeypatch.setenv("COLDBRIDGE_MAX_UNKNOWNS", "40000")
    holds_a_tighter_solve(awkward_2d(seed), 1e-2, 2e-4)


@pytest.mark.parametrize("seed", [*seeds(12), 19])  # in 19, gmsh fails on a needle
def test_awkward_details_in_3d(seed, monkeypatch):
    monkeypatch.setenv("COLDBRIDGE_MAX_UNKNOWNS", "25000")
    holds_a_tighter_solve(awkward_3d(seed), 0.3, 2e-2)


def test_a_lack_of_memory_is_an_error_of_ours():
    with pytest.raises(cb.ColdbridgeError, match="COLDBRIDGE_MAX_UNKNOWNS"):
        cb.solve(ordinary(0), progress=lambda *_, **__: np.empty(2**55))
