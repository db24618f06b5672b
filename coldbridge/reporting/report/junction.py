"""The report of a solved detail, part by part."""

from collections.abc import Iterator
from pathlib import Path

from coldbridge._base.messages import Message
from coldbridge.analysis.result import Result, analysis_of
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.envelope.extension import needs_of
from coldbridge.reporting.figures.drawing import Scene
from coldbridge.reporting.figures.fields import scene_for
from coldbridge.reporting.headline import weighted
from coldbridge.reporting.languages import Language, Text
from coldbridge.reporting.report import inputs, outputs, verdict
from coldbridge.reporting.report.blocks import Bullets, Document, Heading
from coldbridge.reporting.report.record import fingerprint, finished
from coldbridge.reporting.report.subtraction import subtraction


def title_of(detail: Detail, words: Language) -> Text:
    """Its name, or else that of its file. The catalog's own names are translated."""
    if isinstance(detail.name, Message):
        return words.message(detail.name)
    name = detail.name.strip() or next((Path(source).stem for source in detail.sources), "")
    return Text.of(name) if name else words("title.junction")


def document(result: Result, words: Language) -> Document:
    """The verdict first, then the input, the output and the error estimates that clause 14 asks for."""
    scene, detail = scene_for(result, words), result.detail
    blocks = [
        Heading(words("verdict.heading"), "verdict"),
        *verdict.headline(result, words),
        *verdict.checks(result, words),
        outputs.first_sight(result, scene),
        *inputs.structure(result, scene),
        *inputs.conditions(result, scene),
        *outputs.field_figures(result, scene),
        *outputs.inner_surfaces(result, scene),
        *subtraction(result, scene),
        *outputs.matrices(result, words),
        *outputs.accuracy(result, words),
        Heading(words("conventions.heading"), "conventions"),
        Bullets([words(f"conventions.{key}") for key in _conventions(result, scene)]),
    ]
    given = [None if room.from_balance else room.temperature for room in result.environments.values()]
    digest = fingerprint([detail, given, result.convergence.tolerance])
    kind = words("title.solid" if result.dimension == 3 else f"title.{detail.section}")
    return finished(title_of(detail, words), kind, blocks, digest, detail.sources, words)


def _conventions(result: Result, scene: Scene) -> Iterator[str]:
    """The keys of the definitions, and of the choices made where the standard leaves room, that apply to a result."""
    detail, ground, given = result.detail, result.ground, result.detail.ground
    usual = {b.environment.kind for b in scene.model.boundaries if b and not inputs.is_given(detail, b)}
    option = "" if ground is None or ground.floor == "suspended" else ground.option
    terms = [*result.flanks, *(term for pair in result.pairs for term in pair.flanks)]
    subtracts = bool(terms)
    kinds, geometry = {name: room.kind for name, room in result.environments.items()}, analysis_of(result).geometry
    needs = needs_of(scene.model, geometry.cuts or geometry.sections or [])
    applies = {
        "model": True,
        "systems": subtracts,
        "elements": subtracts,
        "line": subtracts,
        "repeating": any(term.bay for term in terms),
        "tapered": any(term.origin == "taper" for term in terms),
        "openings": any(term.kind == "opening" or term.origin == "given" for term in terms),
        "effective": weighted(result) is not None,
        "datum": bool(ground and ground.external_datum == "ground"),
        "between_rooms": any(kinds[a] == kinds[b] for pair in result.pairs for a, b in [pair.between] if pair.flanks),
        "junction_lengths": any(term.kind == "linear" for pair in result.pairs for term in pair.flanks),
        "waived": any(need.waived and not need.cut.symmetric for need in needs),
        "directions": bool(usual - {"external"}) and detail.section != "plan" and not detail.frame,
        "plan": bool(usual - {"external"}) and detail.section == "plan" and not detail.frame,
        "frame": bool(usual - {"external"}) and detail.frame,
        "unheated": "unheated" in usual and detail.section != "plan",
        "quasi_homogeneous": bool(result.equivalent_layer or inputs.quasi_homogeneous(scene)),
        "soil_3d": result.dimension == 3 and geometry.footprint is not None,
        "floor_width": bool(ground),
        "option_a": option == "A" and not (given and given.edge_correction),
        "option_a_corrected": option == "A" and bool(given and given.edge_correction),
        "option_b": option == "B" and not (given and given.keep_foundation),
        "option_b_literal": option == "B" and bool(given and given.keep_foundation),
        "option_b_external": option == "B",
        "periodic": bool(ground and ground.periodic),
    }
    return (key for key, holds in applies.items() if holds)
