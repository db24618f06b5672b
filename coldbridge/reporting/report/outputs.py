"""The output of clause 14: fields, surface temperatures, the matrices and the error estimates."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from coldbridge.analysis.records import Room
from coldbridge.analysis.result import Result, air_of, analysis_of
from coldbridge.reporting.figures import charts, fields, surfaces
from coldbridge.reporting.figures.drawing import Scene
from coldbridge.reporting.figures.framing import close_box, focus_box, slices_through
from coldbridge.reporting.headline import weighted
from coldbridge.reporting.languages import Language, Text
from coldbridge.reporting.report.blocks import Blocks, Cell, Heading, Paragraph, Picture, Table, picture
from coldbridge.reporting.report.values import bounds_of, limit_of, signed, symbols_of, value_of
from coldbridge.reporting.report.verdict import percent
from coldbridge.reporting.views.screenshot import screenshot

_MOST_ROOMS, _MOST_COLUMNS, _MOST_MATERIALS = 6, 6, 8


def _heated(result: Result) -> list[tuple[str, Room]]:
    """The heated rooms, that with the coldest surface first."""
    heated = [item for item in result.environments.items() if item[1].kind == "internal"]
    return sorted(heated, key=lambda item: item[1].min_temperature)


def field_figures(result: Result, scene: Scene) -> Blocks:
    """Isotherms and heat flow."""
    words, plane = scene.words, result.dimension == 2
    yield Heading(words("fields.heading"), "fields")
    yield picture(
        fields.temperatures(result, scene, scene.slices), words("fields.isotherms" if plane else "fields.sections")
    )
    if (close := close_box(scene.slices)) is not None:
        yield picture(fields.temperatures(result, scene, scene.slices, box=close, height=280), words("fields.close"))
    for name, room in [] if plane else _heated(result)[:1]:
        point = room.coldest_point - scene.model.origin
        if through := slices_through(scene.model, point, list(result.environments).index(name)):
            box = np.array([np.minimum(scene.box[0], point), np.maximum(scene.box[1], point)])
            yield picture(fields.temperatures(result, scene, through, box=box), words("fields.coldest", name=name))
    if np.ptp(air_of(result)):
        figure, step = fields.heat_flow(result, scene, scene.box if close is None else close)
        yield picture(
            figure, words("fields.arrows") if step is None else words("fields.lines", step=words.general(step))
        )
    if result.probes:
        rows = [[name, words.point(result.detail.probes[name]), words.fixed(t, 3)] for name, t in result.probes.items()]
        yield Paragraph(words("fields.probes"), "lead")
        yield Table([words("fields.probe"), words("fields.at"), "θ, °C"], "wrr", rows)


def first_sight(result: Result, scene: Scene) -> Picture | Paragraph:
    """The picture of the first page: the junction's isotherms, or a rendering of a 3D model."""
    if result.dimension == 2:
        figure = fields.temperatures(result, scene, scene.slices, box=focus_box(scene.slices), height=250)
        return replace(picture(figure, scene.words("fields.first")), may_shrink=True)
    if (image := screenshot(result)) is None:
        return Paragraph(scene.words("fields.no_rendering"), "small")
    return Picture(image, "png", 320, scene.words("fields.rendered"), may_shrink=True)


def inner_surfaces(result: Result, scene: Scene) -> Blocks:
    """Each environment's extremes, and the temperature of each room's surfaces."""
    words = scene.words
    yield Heading(words("surface.heading"), "surface")
    rows: list[list[Cell]] = [
        [
            name,
            *map(words.temperature, (room.temperature, room.min_temperature)),
            words.point(room.coldest_point, 3),
            words.temperature(room.max_temperature),
            words.fixed(room.f_rsi, 3),
        ]
        for name, room in result.environments.items()
    ]
    keys = (
        "conditions.environment",
        "conditions.air",
        "surface.lowest",
        "surface.at",
        "surface.highest",
        "figure.f_rsi",
    )
    columns = 5 if result.f_rsi is None else 6
    yield Table([words(key) for key in keys[:columns]], "wrrrrr"[:columns], [row[:columns] for row in rows])
    outside = min((air.temperature for air in result.environments.values() if air.kind == "external"), default=0.0)
    limits = sorted({verdict.limit for verdict in result.verdicts if verdict.quantity == "f_rsi"})
    for index, (name, room) in enumerate(_heated(result)):
        if len(_heated(result)) > 1:
            yield Heading(Text.of(name))
        if room.f_rsi is not None and room.temperature != outside:
            si, i, e = (signed(words.fixed(each, 3)) for each in (room.min_temperature, room.temperature, outside))
            yield Paragraph(words("surface.formula", si=si, i=i, e=e, value=words.fixed(room.f_rsi, 3)), "formula")
        if room.mould_humidity is not None and room.condensation_humidity is not None:
            mould, dew = (
                str(math.floor(100 * min(each, 1))) for each in (room.mould_humidity, room.condensation_humidity)
            )
            yield Paragraph(words("surface.humidity", mould=mould, dew=dew))
        if index < _MOST_ROOMS and result.dimension == 2:
            caption = [words("surface.along", name=name)]
            if limits and room.f_rsi is not None:
                caption.append(
                    words("surface.limit", limits=words.separator.join(limit_of(each, words) for each in limits))
                )
            yield picture(surfaces.along_surface(result, scene, name, limits), Text.joined(" ", caption))
        elif index < _MOST_ROOMS:
            yield picture(surfaces.on_surface(result, scene, name), words("surface.on", name=name))


def _matrix(
    rows: Sequence[str], columns: Sequence[str], corner: Text, cell: Callable[[str, str], str]
) -> Iterator[Table]:
    for start in range(0, len(columns), _MOST_COLUMNS):
        some = columns[start : start + _MOST_COLUMNS]
        yield Table(
            [corner, *some], "w" + "r" * len(some), [[row, *(cell(row, column) for column in some)] for row in rows]
        )


def matrices(result: Result, words: Language) -> Blocks:
    """L and g, and the flows at the given temperatures."""
    symbols, rooms, names = symbols_of(result), result.environments, list(result.environments)
    yield Heading(words("matrices.heading"), "matrices")
    yield Paragraph(words("matrices.coupling"), "lead")
    corner = Text.of(symbols.coupling, ", ", symbols.unit)
    yield from _matrix(names, names, corner, lambda i, j: value_of(result.coupling[i].get(j), words))
    yield Paragraph(words("matrices.weights"), "lead")
    inner = [name for name in names if rooms[name].kind != "external"] or names
    yield from _matrix(inner, names, words("matrices.coldest"), lambda i, j: words.fixed(rooms[i].weights[j], 4))
    if len(names) > 2:
        yield Paragraph(words("matrices.moves"), "small")
    rows: list[list[Cell]] = []
    for pair in result.pairs:
        first, second = pair.between
        difference = rooms[first].temperature - rooms[second].temperature
        flow = words.significant(pair.coupling * difference if difference else 0.0, 4)
        bounds = " … ".join(bounds_of(pair.coupling, words))
        rows.append([first, second, value_of(pair.coupling, words), bounds, words.temperature(difference), flow])
    if rows:
        yield Paragraph(words("matrices.flows"), "lead")
        header = [words("matrices.from"), words("matrices.to"), corner, words("matrices.bounds")]
        yield Table([*header, "Δθ, K", f"Φ, {symbols.flow}"], "wwrrrr", rows)
    if len(names) > 2:
        totals = [
            [name, "∞" if room.heat_flow is None else words.significant(room.heat_flow, 4)]
            for name, room in rooms.items()
        ]
        yield Table([words("conditions.environment"), words("matrices.loses", unit=symbols.flow)], "wr", totals)


def accuracy(result: Result, words: Language) -> Blocks:
    """The steps of refinement, the estimates of clause C.2, and what matters most."""
    record, symbols = result.convergence, symbols_of(result)
    yield Heading(words("accuracy.heading"), "accuracy")
    yield Paragraph(words("accuracy.method"))
    finite = not analysis_of(result).steady.converged.infinite.any()
    rows = [
        [
            str(number),
            words.count(step.unknowns),
            *([words.significant(step.flow, 6), percent(step.gap, words)] * finite),
        ]
        for number, step in enumerate(record.steps, 1)
    ]
    header = [
        words("accuracy.step"),
        words("accuracy.unknowns"),
        words("accuracy.flow", unit=symbols.flow),
        words("accuracy.gap"),
    ]
    yield Table(header[: len(rows[0])], "r" * len(rows[0]), rows)
    if finite and sum(step.gap > 1e-12 for step in record.steps) > 1:
        yield picture(charts.convergence(record, words), words("accuracy.figure"))
    estimates: list[list[Cell]] = []
    if record.doubling is not None:
        counts = {"coarse": words.count(record.coarse_unknowns), "fine": words.count(record.steps[-1].unknowns)}
        what = words("accuracy.doubling", **counts)
        if record.coarse_unknowns not in {step.unknowns for step in record.steps}:
            what = Text.of(what, " ", words("accuracy.extra_mesh"))
        estimates.append([what, f"{percent(record.doubling, words)} %", "1 %"])
    if record.balance is not None:
        estimates.append([words("accuracy.balance"), words.small(abs(record.balance)), words.power(1e-4)])
    if estimates:
        yield Table([words("accuracy.estimate"), words("verdict.found"), words("verdict.limit")], "wrr", estimates)
    if len(result.sensitivity) > 1:
        yield from _sensitivity(result, words)


def _sensitivity(result: Result, words: Language) -> Blocks:
    symbols = symbols_of(result)
    with_psi = result.psi.external is not None and any(each.psi for each in result.sensitivity.values())
    rows = []
    for name, each in list(result.sensitivity.items())[:_MOST_MATERIALS]:
        slopes = [each.coupling, *([(each.psi or {}).get("external")] if with_psi else [])]
        changes = [words.fixed(None if slope is None else -0.1 * each.conductivity * slope, 4) for slope in slopes]
        rows.append([name, words.general(each.conductivity, 4), *changes])
    header = [words("model.material"), Text.of("λ, W/(m·K)"), Text.of("Δ", symbols.coupling, ", ", symbols.unit)]
    yield Heading(words("accuracy.sensitivity"))
    lead = [words("accuracy.with_less"), *([words("accuracy.direct_only")] if weighted(result) else [])]
    yield Paragraph(Text.joined(" ", lead), "lead")
    yield Table([*header, *([words("accuracy.of_psi")] * with_psi)], "w" + "r" * (2 + with_psi), rows)
