"""Seeded random details of every kind, and what must hold for each. Lengths are in metres."""

import json
import math
from dataclasses import dataclass, field, replace

import shapely
from catalog.junction_samples import Dice, sample
from frames import ALUMINIUM, CHAMBER, EPDM, GLASS, PANEL, PVC, WOOD, bare, mm
from geometry.envelope.plans import random_plan
from parts import BRICK, CONCRETE, EPS, INSIDE, OUTSIDE, STEEL, meets, moved
from shapely import box

import coldbridge as cb
from coldbridge.windows import Glazing, Spacer, Window, glaze

SYSTEMS = ("internal", "overall_internal", "external")


@dataclass
class Case:
    """A detail; and ranges that its brackets must meet, by their path in the JSON, if some are known."""

    detail: cb.Detail
    known: dict = field(default_factory=dict)
    tolerances: tuple = (0.1, 3e-3)


def _stack(layers, place):
    """Regions for layers, of which ``place(near, far)`` gives the shape, and their whole thickness."""
    regions, depth = [], 0.0
    for fill, thickness in layers:
        regions.append((fill, place(depth, depth + thickness)))
        depth += thickness
    return regions, depth


def _wall(dice, low, high):
    layers = [*dice.finish(), *dice.sample([dice.layer("masonry", 100, 300), dice.layer("insulation", 40, 200)], 2)]
    return _stack(layers, lambda near, far: box(-far, low, -near, high))


def plain(dice):
    """Layers alone, turned any way: U is exact, and ψ is 0."""
    regions, depth = _wall(dice, 0, height := dice.mm(200, 3000))
    airs = [(OUTSIDE, box(-depth - 0.1, 0, 0, height)), (INSIDE, box(0, 0, 0.1, height))]
    u = 1 / (0.17 + sum(shape.area / height / fill.conductivity for fill, shape in regions))
    detail = cb.Detail([*airs, *regions], section="plan")
    turned = moved(detail, angle=dice.choice((0, 90, dice.uniform(0, 360))), shift=(dice.uniform(-50, 50), 3))
    known = {"U": (u * (1 - 1e-5), u * (1 + 1e-5)), "psi.internal": (0, 0)}
    return Case(turned, known)


def repeating(dice):
    plan = random_plan(dice.getrandbits(32))
    if dice.random() < 0.5:
        return Case(plan.moved(dice.uniform(-0.9, 0), dice.uniform(-0.9, 0)).detail(extend=True))
    return Case(plan.detail())


def catalog(dice):
    names = "outer_corner inner_corner intermediate_floor partition pillar balcony flat_roof parapet eaves stud rafter"
    name = dice.choice([*names.split(), "window_jamb", "window_sill", "window_lintel"])
    return Case(getattr(cb.catalog, name)(**sample(name, dice.getrandbits(32))))


def taper(dice):
    """A roof that is laid to a fall, on a wall."""
    reach, least = dice.mm(600, 2500), dice.mm(150, 300)
    top = 0.2 + least + reach * dice.choice((-1, 1)) / dice.choice((20, 40, 60, 80, 200))
    wall, depth = _wall(dice, -1.8, dice.choice((0.2, 0.9)))
    fall = shapely.Polygon([(-depth, 0.2), (reach, 0.2), (reach, top), (-depth, 0.2 + least)])
    regions = [(OUTSIDE, box(-1, -1.8, reach, 1.2)), (INSIDE, box(0, -1.8, reach, 0))]
    if dice.random() < 0.5:
        regions.append((cb.Material("felt", 0.23), shapely.affinity.translate(fall, 0, 0.008)))
    regions += [(EPS, fall), *wall, (CONCRETE, box(-dice.choice((0, 0.1, depth)), 0, reach, 0.2))]
    return Case(moved(cb.Detail(regions, extend=dice.random() < 0.7), mirror=dice.random() < 0.5))


def ground(dice):
    name = dice.choice(("slab_on_ground", "basement", "suspended_floor"))
    arguments = sample(name, dice.getrandbits(32))
    options = dice.maybe(external_datum="underside") | dice.maybe(keep_foundation=dice.random() < 0.3)
    given = arguments.pop("ground", cb.Ground())
    given = replace(given, **(options if given.option == "B" else dice.maybe(external_datum="underside")))
    return Case(getattr(cb.catalog, name)(**arguments, ground=given), tolerances=(0.1, 5e-3))


def joists(dice):
    """A drawn floor on the ground or over a void, with or without members."""
    pitch, depth, void = dice.choice((0.4, 0.6)), dice.mm(80, 200), dice.choice((0, dice.mm(200, 600)))
    top, end = void + depth + 0.02, dice.mm(1500, 2200)
    wall, thickness = _wall(dice, top, top + 1.7)
    regions = [(INSIDE, box(0, top, end, top + 1.7)), *wall, (CONCRETE, box(-thickness, -dice.mm(300, 900), 0, top))]
    regions += [(EPS, box(0, void, end, top)), (WOOD, box(0, top - 0.02, end, top))]
    places = [dice.mm(0, 300) + 0.0] if dice.random() < 0.8 else []
    while places and places[-1] + pitch + 0.05 < end:
        places.append(places[-1] + pitch)
    regions += [(WOOD, box(place, void, place + 0.05, top)) for place in places]
    if void:
        regions.append((cb.Environment("void", "unheated"), box(0, 0, end, void)))
    options = {"vent_area": 0.0015} if void else {"option": dice.choice("AB")}
    soil = cb.Ground(outside=OUTSIDE, floor_width=dice.mm(5000, 9000), **options)
    return Case(cb.Detail(regions, ground=soil), tolerances=(0.1, 5e-3))


def unheated(dice):
    """A loft over the room, a cellar under it, or a garage beside it."""
    air = dice.choice(({"temperature": dice.uniform(-20, 15)}, {}, {"ventilation": dice.uniform(1e-4, 1e-2)}))
    space = cb.Environment("space", "unheated", **air)
    wall, depth = _wall(dice, -1.7, 2)
    slab = [dice.layer("masonry", 100, 220), dice.layer("insulation", 20, 80)]
    floor, height = _stack(dice.sample(slab, 2), lambda near, far: box(0, near, 1.5, far))
    regions = [(OUTSIDE, box(-3, -1.7, 0, 2)), (INSIDE, box(0, -1.7, 1.5, 2))]
    where = dice.choice((box(0, 0, 1.5, 2), box(0, -1.7, 1.5, 0), box(-3, -1.7, 0, 0), box(-3, 0, 1.5, 2)))
    projects = where.bounds[0] < 0
    regions += [(space, where), *wall, *floor, (CONCRETE, box(-3 if projects else -depth / 2, 0, 0, height))]
    return Case(cb.Detail(regions, extend=dice.random() < 0.5))


def _cavity(dice):
    rule = dice.choice(("wall", "wall", "frame", "glazing"))
    options = dice.maybe(emissivities=(0.9, dice.choice((0.03, 0.2, 0.9))))
    if rule == "glazing":
        return cb.Cavity("gas", rule, **options, **dice.maybe(gas={"argon": 0.9}))
    vents = {"openings": dice.uniform(500, 1400)} if rule == "wall" else {"slightly_ventilated": True}
    return cb.Cavity("air", rule, **options, **dice.choice(({}, {}, {}, vents, {"flow": "x"})))


def cavities(dice):
    """Layers of air that step, bend and branch, and holes of any shape."""
    cavity, shapes = _cavity(dice), []
    for _ in range(dice.randint(1, 3)):
        x, y, thin = dice.mm(30, 200), dice.mm(100, 700), dice.mm(2, 50)
        bent = shapely.LineString([(x, 0), (x, y), (x + 0.04, y + dice.choice((0, 0.1))), (x + 0.04, 1)])
        choices = (
            box(x, 0, x + thin, 1),
            box(x, y, x + dice.mm(5, 90), y + dice.mm(5, 200)),
            box(0.02, y, 0.28, y + thin),
            bent.buffer(thin / 2, cap_style="flat", join_style="mitre"),
            shapely.Point(x, y).buffer(thin / 2, quad_segs=3),
            shapely.Polygon([(x, y), (x + thin, y + 0.02), (x + 0.01, y + 0.15)]),
        )
        shapes.append((cavity, dice.choice(choices)))
    regions = [(OUTSIDE, box(-0.1, 0, 0, 1)), (INSIDE, box(0.3, 0, 0.4, 1)), (BRICK, box(0, 0, 0.3, 1)), *shapes]
    return Case(moved(cb.Detail(regions), angle=dice.choice((0, 0, 90, 270, dice.uniform(0, 360)))))


def _profile(dice):
    """A block with a rebate for 28 mm at x = 95, out of which chambers, grooves and slits are cut."""
    cuts = []
    for _ in range(dice.randint(0, 5)):
        x, y = dice.randint(0, 200) / 2, dice.randint(-10, 150) / 2
        width, height = (dice.choice((1, 1.5, 2, 4, 7, 10, 18, 30)) for _ in range(2))
        cuts.append(mm(f"{x} {y} {x + width} {y + height}"))
    solid = mm("0 0 110 74") - (shapely.union_all(cuts) - mm("0 36 110 39, 92 20 110 54"))
    return dice.choice((PVC, WOOD, ALUMINIUM)), max(shapely.get_parts(solid), key=lambda part: part.area)


def frame(dice):
    detail = bare(_profile(dice), (PANEL, "95 23 300 51"))
    return Case(moved(detail, angle=dice.choice((0, 90, dice.uniform(0, 360))), mirror=dice.random() < 0.5))


def _glazed(dice):
    fill, solid = _profile(dice)
    holes = [(CHAMBER, shapely.Polygon(ring)) for ring in solid.interiors]
    gaskets = (EPDM, mm("100 20 110 23, 100 51 110 54"))
    profile = cb.Detail([*holes, (fill, solid - mm("95 20 110 54")), gaskets])
    gas = cb.Cavity("gas", "glazing", gas={dice.choice(("argon", "krypton")): 0.9}, emissivities=(0.837, 0.03))
    sizes = dice.choice(((4, 20, 4), (6, 16, 6), (4, 8, 4, 8, 4)))
    layers = [(gas if index % 2 else GLASS, size / 1000) for index, size in enumerate(sizes)]
    glazing = Glazing(layers, spacer=Spacer(dice.uniform(0.1, 3), dice.mm(4, 8)))
    edge = dice.mm(95, 99)
    return glaze(profile, [(edge, 0.023), (edge, 0.051)], dice.choice((glazing, glazing, None)), room=(0, 1))


def glazing(dice):
    detail = _glazed(dice)
    window = Window(dice.mm(600, 2000), dice.mm(600, 2000), U_g=1.1, psi_g=0.04)
    return Case(detail.replace(window=dice.choice((None, window))), tolerances=(0.1, 1e-2))


def opening(dice):
    """A frame with its pane in a jamb, subtracted whole."""
    wall, depth = _wall(dice, -1.6, 0)
    near, joint = -dice.mm(0, 1000 * depth - 70), dice.choice((0, 0.01))
    middle, top = near - 0.035, joint + dice.mm(70, 130)
    regions = [(OUTSIDE, box(-1, -1.6, middle, 0.4)), (INSIDE, box(middle, -1.6, 0.3, 0.4)), *wall]
    regions += [(cb.Material("foam", 0.04), box(near - 0.07, 0, near, 0.02)), (PVC, box(near - 0.07, joint, near, top))]
    regions += [(PANEL, box(middle - 0.012, top - 0.015, middle + 0.012, 0.4))]
    hollow = [(CHAMBER, box(near - 0.06, 0.025, near - 0.01, top - 0.025))] * dice.randint(0, 1)
    window = cb.Opening([PVC, PANEL, *(fill for fill, _ in hollow)])
    return Case(cb.Detail([*regions, *hollow], opening=window, section=dice.choice(("plan", "vertical"))))


def bay(dice):
    """A slab edge in 3D. If nothing varies along it, ψ is that of its section."""
    wall, depth = _wall(dice, -1.6, 1.8)
    regions = [(OUTSIDE, box(-1, -1.6, 0, 1.8)), (INSIDE, box(0, -1.6, 1, 1.8)), *wall]
    section = cb.Detail([*regions, (CONCRETE, box(-dice.choice((depth, 0.1, 0.9)), 0, 1, 0.2))])
    width = dice.mm(100, 400)
    solids = [(each.fill, cb.Prism(each.shape, 0, width, axis="y")) for each in section.regions]
    known = {}
    if dice.random() < 0.5:
        solids.append((STEEL, cb.Box((-depth, 0, 0.1), (0, 0.02, 0.12))))
    else:
        psi = cb.solve(section, tolerance=1e-3).psi
        known = {f"psi.{system}": (psi[system].lower, psi[system].upper) for system in SYSTEMS}
    return Case(cb.Detail(solids, repeats="y", symmetry=[{"y": 0}, {"y": width}]), known, (0.3, 3e-2))


SHARES = {plain: 12, repeating: 5, catalog: 12, taper: 13, ground: 7, joists: 2, unheated: 12}
SHARES |= {cavities: 20, frame: 6, glazing: 5, opening: 5.5, bay: 0.5}
KINDS = {kind.__name__: kind for kind in SHARES}


def kind_of(seed):
    """The name of the kind that a long search takes for a seed."""
    return Dice(seed).choices(list(KINDS), list(SHARES.values()))[0]


def case_of(kind, seed):
    return KINDS[kind](Dice(f"{kind} {seed}"))


def brackets(found, path=""):
    """Every bounded number of a result's JSON, by its path."""
    if isinstance(found, dict) and found.keys() == {"value", "lower", "upper"}:
        return {} if found["value"] is None else {path[1:]: cb.Bounded(**found)}
    parts = found.items() if isinstance(found, dict) else enumerate(found) if isinstance(found, list) else ()
    return {name: each for key, part in parts for name, each in brackets(part, f"{path}.{key}").items()}


def outcome(kind, seed):
    """How it ends: "passed", or the codes of its failed checks, or that of its refusal. Raises on a fault.

    Every fourth seed is held against a finer solve.
    """
    try:
        case = case_of(kind, seed)
        results = [cb.solve(case.detail, tolerance=tolerance) for tolerance in case.tolerances[: 1 if seed % 4 else 2]]
    except cb.InputError as error:
        return f"refused {error.code}"
    found = [brackets(json.loads(json.dumps(each.to_dict(), allow_nan=False))) for each in results]
    coarse, fine = found[0], found[-1]
    assert str(results[0]) and all(each.f_rsi is None or math.isfinite(each.f_rsi) for each in results)
    for path, close in fine.items():
        assert meets(close, close.value, close.value), f"{path}: {close!r} misses its own value"
        wide = coarse.get(path, close)
        assert meets(wide, close.lower, close.upper), f"{path}: {wide!r} misses the finer {close!r}"
    for path, ends in case.known.items():
        assert meets(coarse[path], *ends) and meets(fine[path], *ends), f"{path}: {fine[path]!r} misses {ends}"
    codes = sorted({message.code for message in results[-1].messages if message.severity == "error"})
    return " ".join(["failed", *codes]) if codes else "passed"
