"""The balcony connector."""

import math

import numpy as np
import pytest
from catalog.junction_samples import SLAB, WALL
from pytest import approx

import coldbridge as cb
from coldbridge.catalog import balcony, balcony_connector


def conductance(detail, x):
    """Σ λ·A for each metre, of the members that cross a plane."""
    boxes = [(region.fill, region.shape) for region in detail.regions if isinstance(region.shape, cb.Box)]
    last = {(box.low[1:], box.high[1:]): fill for fill, box in boxes if box.low[0] < x < box.high[0]}
    width = detail.regions[0].shape.end
    return sum(fill.conductivity * np.prod(np.subtract(high, low)) for (low, high), fill in last.items()) / width


def test_a_plain_block_of_the_equivalent_conductivity_gives_the_same_psi_in_2d():
    bay = cb.solve(balcony_connector(WALL, SLAB), tolerance=0.1)
    block = bay.repeats.thermal_break
    assert (bay.passed, block.thickness, block.height) == (True, approx(0.12), approx(0.2))
    flat = cb.solve(balcony(WALL, SLAB, thermal_break=(cb.Material("block", block.conductivity), 0.12)))
    assert (flat.psi.internal, flat.psi.external) == approx((bay.psi.internal, bay.psi.external), abs=3e-4)
    # Exact: the body conducts more than without members, and less than with them between isothermal faces.
    assert 0.031 < block.conductivity.lower < 0.031 + conductance(bay.detail, -0.3) / 0.2


@pytest.mark.parametrize(
    ("given", "counts"),
    [
        ({}, (8, 4, 4)),
        ({"tension_count": 11, "shear_spacing": 1 / 3, "compression_count": 5}, (11, 3, 5)),
        ({"shear_count": 0, "tension_spacing": 0.15}, (1 / 0.15, 0, 4)),
    ],
)
def test_the_members_conduct_what_those_of_a_metre_do(given, counts):
    detail = balcony_connector(WALL, SLAB, **given)
    each = (15 * math.pi * 0.004**2, 15 * math.pi * 0.003**2 * math.cos(math.radians(35)), 1.0 * 0.04**2)
    assert conductance(detail, -0.3) == approx(np.dot(counts, each))  # exact
    codes = [note.code for note in detail.notes]
    assert ("junction.members_evened" in codes) == bool(given)
    assert ("junction.straight_shear_bars" in codes) == bool(counts[1])


def test_each_kind_of_member_takes_its_own_material_and_size():
    steel, glass_fibre, pad = cb.Material("steel", 50), cb.Material("glass fibre", 0.7), cb.Material("pad", 0.5)
    shear = {"shear_material": glass_fibre, "shear_diameter": 0.01, "shear_angle": 60}
    bearings = {"compression_material": pad, "compression_height": 0.03, "compression_spacing": 0.5}
    detail = balcony_connector(WALL, SLAB, tension_material=steel, **shear, **bearings)
    each = (50 * math.pi * 0.004**2, 0.7 * math.pi * 0.005**2 / 2, 0.5 * 0.04 * 0.03)
    assert conductance(detail, -0.3) == approx(np.dot((8, 4, 2), each))  # exact


def test_compression_bars_run_into_the_concrete():
    detail = balcony_connector(WALL, SLAB, compression_diameter=0.012, tension_count=0, shear_count=0)
    assert [conductance(detail, x) for x in (-0.3, -0.24, -0.2)] == approx([4 * 15 * math.pi * 0.006**2] * 2 + [0])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"tension_count": 8, "tension_spacing": 0.1}, "either tension_count or tension_spacing"),
        ({"compression_diameter": 0.012, "compression_width": 0.04}, "bars or bearings"),
        ({"compression_count": 30}, "compression_count = 30"),
        ({"shear_count": -1}, "shear_count"),
        ({"shear_angle": 90}, "shear_angle"),
        ({"cover": 0.15}, "cover"),
        ({"projection": 0.2, "anchorage": 0.4}, "anchorage"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(given, words):
    with pytest.raises(cb.InputError, match=words):
        balcony_connector(WALL, SLAB, **given)
