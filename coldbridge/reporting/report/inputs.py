"""The input of clause 14: the structure, the model and its boundary conditions."""

from collections.abc import Iterator

from coldbridge._base.points import AXES, Point
from coldbridge.analysis.quasi_homogeneous import is_quasi_homogeneous
from coldbridge.analysis.result import Result, analysis_of
from coldbridge.geometry.detail.detail import Detail, Surface, references, symmetry_planes
from coldbridge.geometry.detail.fills import Environment
from coldbridge.geometry.envelope.extension import needs_of
from coldbridge.geometry.model.boundaries import Boundary
from coldbridge.geometry.model.cavities.rules import STANDARDS
from coldbridge.reporting.figures import sketches
from coldbridge.reporting.figures.drawing import Scene, drawing_of
from coldbridge.reporting.figures.framing import close_box
from coldbridge.reporting.figures.keys import boundary_keys
from coldbridge.reporting.languages import Language, Text
from coldbridge.reporting.report.blocks import Blocks, Bullets, Cell, Heading, Paragraph, Swatch, Table, picture
from coldbridge.reporting.report.values import source_of
from coldbridge.standards.en673 import mixture

_MOST_DRAWN = 80
_USUAL_CONDUCTIVITY, _USUAL_TEMPERATURE, _USUAL_SOIL = 200.0, 50.0, 2.0


def structure(result: Result, scene: Scene) -> Blocks:
    """The drawing with its materials, the cavities, the cuts, and all that was simplified or departs."""
    words = scene.words
    yield Heading(words("model.heading"), "model")
    caption = [words("model.drawing" if result.dimension == 2 else "model.drawing_3d")]
    caption += [words("model.cropped")] if sketches.is_cropped(scene) else []
    yield picture(drawing_of(scene, height=350), Text.joined(" ", caption), with_next=True)
    yield _materials(result, scene)
    if (close := close_box(scene.slices)) is not None:
        yield picture(drawing_of(scene, box=close, height=300), words("model.close"))
    if result.volumes:
        yield from _volumes(result, words)
    if result.cavities:
        yield from _cavities(result, scene)
    yield Heading(words("cuts.heading"))
    if sketches.is_cropped(scene):
        yield picture(sketches.overview(scene, analysis_of(result).geometry.footprint), words("cuts.overview"))
    yield from _cuts(result, words)
    yield Heading(words("departures.heading"))
    yield Bullets(
        [
            *(list(_simplifications(result.detail, words)) or [words("departures.no_simplification")]),
            *(list(_layers(result, scene)) or [words("departures.no_layer")]),
            *(list(_departures(result, scene)) or [words("departures.none")]),
        ]
    )


def _materials(result: Result, scene: Scene) -> Table:
    words, periodic = scene.words, bool(result.ground and result.ground.periodic)
    rows: list[list[Cell]] = []
    for entry in scene.entries:
        first = next(iter(entry.members.values()))
        stored = [words.general(each or 0) for each in (first.density, first.specific_heat)] if periodic else []
        source = source_of(first.name, first.source, words) if first.source else words("model.given")
        rows.append(
            [Swatch(Text.of(str(entry.number)), entry.colour), entry.name, entry.conductivity(words), *stored, source]
        )
    stored = ["ρ, kg/m³", "c, J/(kg·K)"] if periodic else []
    header: list[Cell] = ["", words("model.material"), "λ, W/(m·K)", *stored, words("model.source")]
    return Table(header, "lwr" + "r" * len(stored) + "w", rows)


def _volumes(result: Result, words: Language) -> Blocks:
    yield Heading(words("volumes.heading"))
    yield Paragraph(words("volumes.rule"), "lead")
    rows: list[list[Cell]] = [
        [
            name,
            *(words.fixed(1e6 * size, 3) for size in (each.cad, each.meshed)),
            words.fixed(100 * (each.meshed / each.cad - 1), 3),
        ]
        for name, each in result.volumes.items()
    ]
    yield Table([words("model.material"), *(words(f"volumes.{key}") for key in ("cad", "meshed", "off"))], "wrrr", rows)


def _cavities(result: Result, scene: Scene) -> Blocks:
    words = scene.words
    yield Heading(words("cavities.heading"))
    yield Paragraph(words("cavities.rule"), "lead")
    if result.dimension == 2 and len(result.cavities) <= _MOST_DRAWN:
        yield picture(sketches.cavities(scene), words("cavities.figure"))
    rows: list[list[Cell]] = []
    for number, (piece, shown) in enumerate(zip(scene.model.cavities, result.cavities, strict=True), 1):
        cavity = piece.cavity
        gases = mixture(cavity.gas) if cavity.gas else ()
        rule: list[Text | str] = [STANDARDS[cavity.cavity]]
        rule += [words(f"cavities.{piece.origin}")] if piece.origin != "drawn" else []
        doubled = cavity.cavity == "wall" and cavity.openings is None
        rule += [words("cavities.doubled" if doubled else "cavities.ventilated")] if shown.slightly_ventilated else []
        rule += [words("cavities.downward")] if piece.flow == "down" and cavity.cavity != "frame" else []
        rule += [words(f"cavities.{gas}", percent=words.general(100 * part)) for gas, part in gases]
        rule += (
            ["ε = " + " / ".join(map(words.general, cavity.emissivities))] if set(cavity.emissivities) != {0.9} else []
        )
        sizes = [words.significant(1000 * size) for size in (shown.depth, shown.width)]
        place, conductivity = words.point(shown.at, 3), words.significant(shown.conductivity, 4)
        rows.append(
            [
                str(number),
                cavity.name,
                Text.joined(", ", rule),
                place,
                _direction(shown.direction, words),
                *sizes,
                conductivity,
            ]
        )
    keys = ("name", "standard", "at", "flow")
    yield Table(["", *(words(f"cavities.{key}") for key in keys), "d, mm", "b, mm", "λ, W/(m·K)"], "rwwrrrrr", rows)


def _direction(direction: Point, words: Language) -> Cell:
    """An axis with its sign, or else the whole vector."""
    for axis, part in zip(AXES, direction, strict=False):
        if abs(part) > 0.9999:
            return ("+" if part > 0 else "−") + axis
    return words.point(direction, 2)


def _cuts(result: Result, words: Language) -> Blocks:
    geometry = analysis_of(result).geometry
    model, points = geometry.model, geometry.model.mesh.points
    low, high = (words.point(model.place(corner)) for corner in (points.min(axis=0), points.max(axis=0)))
    lines = [words("cuts.extent", low=low, high=high)]
    if planes := [f"{axis} = {words.trimmed(at, 6)} m" for axis, at in symmetry_planes(result.detail)]:
        lines.append(words("cuts.symmetry", planes=words.separator.join(planes)))
    yield Paragraph(Text.joined(" ", lines), "lead")
    rows: list[list[Cell]] = [
        [
            words.point(model.place(need.cut.middle)),
            *(words.fixed(size, 3) for size in (need.cut.thickness or None, need.length, need.needed or None)),
            words("cuts.short") if need.missing else words.message(need.waived),
        ]
        for need in needs_of(model, geometry.cuts or geometry.sections or [])
    ]
    columns = 5 if any(row[-1] for row in rows) else 4
    header = [words(f"cuts.{key}") for key in ("at", "thickness", "length", "needed", "remark")]
    if rows:
        yield Table(header[:columns], "lrrrw"[:columns], [row[:columns] for row in rows])


def _simplifications(detail: Detail, words: Language) -> Iterator[Text]:
    for each in detail.simplifications:
        values = {"name": each.material.name, "distance": words.general(1000 * each.distance)}
        yield (
            words("departures.interface", other=each.into.name, **values)
            if each.into
            else words("departures.surface", **values)
        )


def quasi_homogeneous(scene: Scene) -> list[int]:
    """The materials that stand for a layer with bridges in it."""
    return [index for index, material in enumerate(scene.model.materials) if is_quasi_homogeneous(material)]


def _layers(result: Result, scene: Scene) -> Iterator[Text]:
    for material in (scene.model.materials[index] for index in quasi_homogeneous(scene)):
        yield scene.words(
            "departures.layer", name=material.name, value=scene.words.significant(material.conductivity, 4)
        )


def is_given(detail: Detail, boundary: Boundary) -> bool:
    """Whether the user, and not the standards, set a boundary's resistances."""
    owners: list[Environment | Surface] = [boundary.environment]
    owners += [surface for surface in detail.surfaces if surface.environment == boundary.environment]
    return any(
        owner.resistance == boundary.resistance or owner.condensation_resistance == boundary.condensation_resistance
        for owner in owners
    )


def _departures(result: Result, scene: Scene) -> Iterator[Text]:
    words, model, detail = scene.words, scene.model, result.detail
    keys = boundary_keys(model).items()
    if given := [letter for index, (letter, _) in keys if (b := model.boundaries[index]) and is_given(detail, b)]:
        yield words("departures.resistances", letters=", ".join(given))
    for flank in detail.flanks:
        if flank.U is not None:
            yield words("departures.u", point=words.point(flank.at), value=words.general(flank.U))
        if flank.bay is not None:
            yield words("departures.bay", point=words.point(flank.at), value=words.general(flank.bay))
        if flank.length is not None:
            yield words("departures.length", point=words.point(flank.at))
    if points := dict.fromkeys(words.point(point) for point in references(detail).values()):
        yield words("departures.reference", points=words.separator.join(points))
    if detail.ground and detail.ground.soil.conductivity != _USUAL_SOIL:
        yield words("departures.soil", value=words.general(detail.ground.soil.conductivity))
    if any(message.code == "ground.option_b_departs" for message in result.messages):
        yield words("departures.option_b_wall")
        yield words("departures.option_b_foundation")
    if result.ground and result.ground.option == "B":
        yield words("departures.option_b_external")
    if result.ground and result.ground.external_datum == "underside":
        yield words("departures.underside")
    for material in model.materials:
        if material.conductivity > _USUAL_CONDUCTIVITY:
            yield words("departures.conductivity", name=material.name)
    for name, room in result.environments.items():
        if abs(room.temperature) > _USUAL_TEMPERATURE:
            yield words("departures.temperature", name=name)


def conditions(result: Result, scene: Scene) -> Blocks:
    """The environments, and the surface resistances with a sketch of where each applies."""
    words, model = scene.words, scene.model
    yield Heading(words("conditions.heading"), "conditions")
    airs: list[list[Cell]] = []
    for air, room in zip(model.environments, result.environments.values(), strict=True):
        origin = [words("conditions.balance" if room.from_balance else "conditions.given")]
        if flow := analysis_of(result).kind.ventilation[len(airs), len(airs)] * (air.kind == "unheated"):
            unit = "W/(m·K)" if result.dimension == 2 else "W/K"
            origin.append(words("conditions.ventilation", value=words.significant(float(flow), 4), unit=unit))
        airs.append(
            [air.name, words(f"kind.{air.kind}"), words.temperature(room.temperature), Text.joined(" ", origin)]
        )
    yield Table([words(f"conditions.{key}") for key in ("environment", "kind", "air", "origin")], "wlrw", airs)
    caption = words("conditions.figure" if result.dimension == 2 else "conditions.figure_3d")
    yield picture(sketches.boundaries(scene), caption, with_next=True)
    standard = "conditions.frame" if result.detail.frame else "conditions.standard"
    rows: list[list[Cell]] = [
        [
            Swatch(Text.of(letter), colour),
            boundary.environment.name,
            *(words.fixed(each, 3) for each in (boundary.resistance, boundary.condensation_resistance)),
            words("conditions.given" if is_given(result.detail, boundary) else standard),
        ]
        for index, (letter, colour) in boundary_keys(model).items()
        if (boundary := model.boundaries[index])
    ]
    keys = ("environment", "for_heat", "for_surfaces", "source")
    yield Table(["", *(words(f"conditions.{key}") for key in keys)], "lwrrl", rows)
    same = all(b.resistance == b.condensation_resistance for b in model.boundaries if b)
    yield Paragraph(words("conditions.one_solution" if same else "conditions.two_solutions"), "small")
