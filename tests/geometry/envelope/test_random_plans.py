"""Random junctions with studs, steps, openings and partitions. COLDBRIDGE_TEST_SEEDS=100:400 searches others."""

import os

import pytest
import shapely.affinity
from geometry.envelope.plans import FRAME_U, random_plan, u_of
from pytest import approx

import coldbridge as cb
from coldbridge.geometry.build import build_geometry
from coldbridge.geometry.envelope.lengths import Dimensioning

SEEDS = range(*map(int, os.environ.get("COLDBRIDGE_TEST_SEEDS", "0:8").split(":")))


def psi_of(detail):
    result = cb.solve(detail, tolerance=1e-3)
    assert [message.text for message in result.messages if message.severity == "error"] == []
    return result, list(vars(result.psi).values())


def mirrored(detail):
    def flip(point):
        return (-point[0], point[1])

    return detail.replace(
        regions=[
            (region.fill, shapely.affinity.scale(region.shape, -1, 1, origin=(0, 0))) for region in detail.regions
        ],
        reference=detail.reference and flip(detail.reference["internal"]),
        flanks=[cb.Flank(flip(flank.at), U=flank.U) for flank in detail.flanks],
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_psi_is_the_known_sum_wherever_the_cuts_lie(seed):
    plan = random_plan(seed)
    result, psi = psi_of(plan.detail())
    assert psi == approx([result.L - each for each in plan.sums], abs=5e-4)  # the generator's own lengths
    bay = plan.wall.pitch or 0.5
    # Short flanks still show two members, or are a plain 0.6 m.
    short = [
        first + 1.2 * bay - end if plan.wall.pitch else 0.9 - end
        for first, end in zip(plan.first, plan.ends, strict=True)
    ]
    others = {
        "a bay on": plan.moved(bay, bay).detail(),
        "0.3 m on and back": plan.moved(0.3, -0.3).detail(),
        "extended": plan.moved(*short).detail(extend=True),
        "mirrored": mirrored(plan.detail()),
    }
    for name, other in others.items():
        assert psi_of(other)[1] == approx(psi, abs=1.5e-3), name


# Among these are a wall as thin as its window, a step under the wall's thickness, and studs behind a window.
@pytest.mark.parametrize("seed", [*range(8, 40), 70, 76, 81, 82, 95, 113])
def test_the_reading_of_more_plans(seed):
    plan = random_plan(seed).moved(0.3, -0.3)
    geometry = build_geometry(mirrored(plan.detail()) if seed % 2 else plan.detail())
    envelope = Dimensioning(geometry.model, geometry.cuts)
    assert not envelope.reasons and not envelope.unexplained()
    walls = [each for each in envelope.elements if not each.cut.joinery]
    assert [each.cut.rhythm.pitch if each.cut.rhythm else 0 for each in walls] == approx([plan.wall.pitch] * len(walls))
    sums = [
        sum((FRAME_U if each.cut.joinery else u_of(plan.wall)) * each.length[system] for each in envelope.elements)
        for system in ("internal", "overall_internal", "external")
    ]
    assert sums == approx(plan.sums)  # the generator's own lengths
