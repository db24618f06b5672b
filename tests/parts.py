"""Materials, airs and small details that many tests share. Lengths are in metres."""

import string

import shapely
import shapely.affinity
from shapely import box

import coldbridge as cb
from coldbridge.analysis.subtraction import _rounding
from coldbridge.formats.detail.envelopes.solved import solved_detail
from coldbridge.formats.detail.u_file import UFile

PLASTER = cb.Material("plaster", 0.4, density=1000, specific_heat=1000)
BRICK = cb.Material("brick", 0.77, density=1800, specific_heat=880)
EPS = cb.Material("eps", 0.036, density=20, specific_heat=1450)
CONCRETE = cb.Material("concrete", 2.3, density=2300, specific_heat=1000)
STEEL = cb.Material("steel", 50)
INSIDE = cb.Environment("inside", "internal", 20)
UPSTAIRS = cb.Environment("upstairs", "internal", 20)
OUTSIDE = cb.Environment("outside", "external", -20)

WALL_R = 0.015 / 0.4 + 0.25 / 0.77 + 0.15 / 0.036
WALL_U = 1 / (0.13 + WALL_R + 0.04)


def wall(low, high):
    """A wall 0.415 m thick, with its inner face at x = 0 and the room to the right."""
    return [
        (EPS, box(-0.415, low, -0.265, high)),
        (BRICK, box(-0.265, low, -0.015, high)),
        (PLASTER, box(-0.015, low, 0, high)),
    ]


def plain(**options):
    return cb.Detail([(OUTSIDE, box(-1, 0, 0, 2)), (INSIDE, box(0, 0, 1, 2)), *wall(0, 2)], **options)


def corner(leg=1.5, **options):
    layers = [(OUTSIDE, -0.515), (EPS, -0.415), (BRICK, -0.265), (PLASTER, -0.015), (INSIDE, 0)]
    return cb.Detail([(fill, box(at, at, leg, leg)) for fill, at in layers], section="plan", **options)


def balcony(upper=INSIDE, reach=1.915, **options):
    airs = [(OUTSIDE, box(-2.015, -1.5, 0, 1.7)), (INSIDE, box(0, -1.5, 1.5, 0)), (upper, box(0, 0.2, 1.5, 1.7))]
    return cb.Detail([*airs, *wall(-1.5, 1.7), (CONCRETE, box(-reach, 0, 1.5, 0.2))], **options)


def slab_edge(**ground):
    regions = [
        (INSIDE, box(0, 0.25, 1.5, 1.75)),
        (EPS, box(0, 0, 1.5, 0.1)),
        (CONCRETE, box(0, 0.1, 1.5, 0.25)),
        (CONCRETE, box(-0.265, -0.8, 0, 0.25)),
        (EPS, box(-0.415, -0.5, -0.265, 0.25)),
        *wall(0.25, 1.75),
    ]
    return cb.Detail(regions, ground=cb.Ground(outside=OUTSIDE, **ground))


def moved(detail, *, angle=0.0, mirror=False, shift=(0.0, 0.0)):
    """A 2D detail of regions alone, mirrored, turned by degrees and shifted."""

    def move(shape):
        shape = shapely.affinity.scale(shape, -1 if mirror else 1, 1, origin=(0, 0))
        return shapely.affinity.translate(shapely.affinity.rotate(shape, angle, origin=(0, 0)), *shift)

    return detail.replace(regions=[cb.Region(r.fill, move(r.shape), behind=r.behind) for r in detail.regions])


def refilled(detail, old, new):
    """The detail with one fill in place of another."""
    regions = [cb.Region(new if r.fill == old else r.fill, r.shape, behind=r.behind) for r in detail.regions]
    return detail.replace(regions=regions)


def meets(bounded, low, high):
    """Whether a bracket meets an interval, but for rounding."""
    slack = 1e-7 * max(abs(low), abs(high)) + 1e-10
    return bounded.lower <= high + slack and bounded.upper >= low - slack


def failed(result):
    return {name for name, check in result.checks.items() if not check.passed}


def allowance(result):
    """By how much the bounds of the internal ψ or χ are widened, since the measures of its terms are rounded."""
    return sum(_rounding(term, abs(term.loss.internal)) for term in result.flanks)


def read_u_values(path):
    """What ``coldbridge u`` works out, with the details solved in this process."""
    opened = UFile(path)
    return opened.values({file: solved_detail(cb.solve(cb.read(file))) for file in opened.details})


def fields_in(text):
    """The names in braces."""
    return {name for _, name, _, _ in string.Formatter().parse(text) if name is not None}
