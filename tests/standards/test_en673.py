"""EN 673."""

import pytest
from pytest import approx

from coldbridge import InputError
from coldbridge.standards.en673 import Gap, gap_resistances, glazing_u


def coated(thickness, gas):
    return Gap(thickness, {gas: 0.9}, emissivities=(0.837, 0.03))


@pytest.mark.parametrize(
    ("gaps", "expected"),
    [
        ([Gap(0.012)], 2.850),
        ([Gap(0.016)], 2.732),
        ([coated(0.012, "argon")], 1.260),
        ([coated(0.016, "argon")], 1.103),
        ([coated(0.020, "argon")], 1.128),
        ([coated(0.010, "krypton")], 1.024),
        ([coated(0.012, "argon")] * 2, 0.708),
        ([coated(0.016, "argon")] * 2, 0.564),
    ],
)
def test_usual_glazing(gaps, expected):
    """The values are from a separate calculation by the same formulas, and round to those that makers declare."""
    assert glazing_u([0.004] * (len(gaps) + 1), gaps) == approx(expected, abs=1e-3)


def test_a_single_pane():
    assert glazing_u([0.004]) == approx(1 / (0.04 + 0.004 + 1 / 7.7))  # exact
    assert glazing_u([0.004], room_emissivity=0.2) == approx(1 / (0.044 + 1 / (3.6 + 4.1 * 0.2 / 0.837)))  # exact


def test_gas_moves_most_under_a_flat_pane_and_not_at_all_over_a_warm_one():
    gap = [coated(0.02, "argon")]
    flat, sloping, upright = (gap_resistances(gap, pitch=pitch)[0] for pitch in (0, 45, 90))
    still = 1 / ((0.9 * 0.01684 + 0.1 * 0.02496) / 0.02 + 4 * 5.67e-8 * 283**3 / (1 / 0.837 + 1 / 0.03 - 1))  # exact
    assert flat < sloping < upright < gap_resistances(gap, pitch=0, downward=True)[0] == approx(still)


@pytest.mark.parametrize("wrong", [lambda: Gap(16), lambda: glazing_u([4, 4], [Gap(0.016)]), lambda: glazing_u([])])
def test_millimetres_and_missing_panes_are_refused(wrong):
    with pytest.raises(InputError):
        wrong()
