"""ψ or χ written out, so that a calculator can check it; and the like for the ground, frames and bridged layers."""

from collections.abc import Sequence

from coldbridge.analysis.bounded import Bounded, BySystem, combine, digits
from coldbridge.analysis.records import GroundWorking, Periodic, Term
from coldbridge.analysis.result import Result, analysis_of
from coldbridge.constructions.climate import MONTHS
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.reporting.figures import sketches
from coldbridge.reporting.figures.drawing import Scene
from coldbridge.reporting.figures.measured import measuring_line
from coldbridge.reporting.headline import bounded_u, bridge_of, paths_of, weighted
from coldbridge.reporting.languages import NEW_LINE, Language, Text
from coldbridge.reporting.report.blocks import Blocks, Cell, Heading, Paragraph, Table, picture
from coldbridge.reporting.report.frame import frame_working
from coldbridge.reporting.report.values import signed, symbols_of, value_of, with_bounds

_U = "W/(m²K)"


def subtraction(result: Result, scene: Scene) -> Blocks:
    """The terms, their U-values, and the sums."""
    words, bridge = scene.words, bridge_of(result)
    if result.frame:
        yield from frame_working(result.frame, result, words)
        return
    yield Heading(words("sum.heading", symbol=bridge.symbol), "subtraction")
    yield from _whole(result, words)
    terms = [*result.flanks, *(term for pair in result.pairs for term in pair.flanks if term not in result.flanks)]
    if not terms:
        yield Paragraph(words.message(result.checks["flanks"].message))
        return
    plane = result.dimension == 2
    yield Paragraph(words("sum.rule" if plane else "bay.rule" if result.repeats else "sum.rule_3d"), "lead")
    if bridge.symbol == "ψ":
        caption = [words("line.figure"), *([words("line.of_bay")] if result.repeats else [])]
        yield picture(measuring_line(result, scene), Text.joined(" ", caption))
    else:
        yield picture(sketches.flanks(scene, terms), words("sum.figure_3d"))
    yield _terms(terms, len(result.environments) > 2, words)
    if result.ground and result.ground.floor == "suspended":
        yield from _through_crawl_space(result, words)
    if not result.checks["flanks"].passed:
        yield Paragraph(words.message(result.checks["flanks"].message))
    if result.L is not None and bridge.exists:
        if len(result.pairs) > 1:
            yield Heading(words("sum.envelope"))
        yield from _sums(result, result.L, bridge.direct, result.flanks, terms, words)
    for pair in result.pairs if len(result.pairs) > 1 or result.L is None else ():
        left = pair.psi or pair.chi or BySystem()
        if any(left[system] is not None for system in SYSTEMS) and (pair.flanks or pair.coupling):
            yield Heading(words("sum.pair", first=pair.between[0], second=pair.between[1]))
            yield from _sums(result, pair.coupling, left, pair.flanks, terms, words)
    yield from _effective(result, words)
    yield Paragraph(words("sum.rounding"), "small")
    yield from _thermal_break(result, words)
    yield from _u_values(terms, words)
    if result.ground:
        yield from _ground(result, result.ground, words)
    if result.equivalent_layer:
        yield from _equivalent_layer(result, words)


def _whole(result: Result, words: Language) -> Blocks:
    """The U of a model that is all one element."""
    if result.U and result.L:
        values = {"coupling": words.fixed(result.L, 5), "size": words.trimmed(result.L / result.U, 6)}
        key = "whole.formula" if result.dimension == 2 else "whole.formula_3d"
        yield Paragraph(words("whole.rule"), "lead")
        yield Paragraph(words(key, value=with_bounds(result.U, words), **values), "formula")


def _effective(result: Result, words: Language) -> Blocks:
    """The weight of each path, and the weighted sums."""
    if not (effective := weighted(result)):
        return
    bridge, symbols, paths, rooms = bridge_of(result), symbols_of(result), paths_of(result), result.environments
    yield Heading(words("effective.heading"))
    yield Paragraph(words("effective.rule"), "lead")
    rows: list[list[Cell]] = [
        [*pair.between, *(words.temperature(rooms[name].temperature) for name in pair.between), words.fixed(weight, 4)]
        for weight, pair in paths
    ]
    header: list[Cell] = [words("matrices.from"), words("matrices.to"), Text.symbols("θ_i, °C")]
    yield Table([*header, Text.symbols("θ_j, °C"), Text.symbols("b_j")], "wwrrr", rows)

    def written(label: Text, parts: Sequence[Bounded | None], total: Bounded | None, unit: str) -> Blocks:
        if total is not None and None not in parts:
            products = (
                ("" if weight == 1 else f"{words.fixed(weight, 4)}\u00a0×\u00a0") + signed(words.fixed(part, 4))
                for (weight, _), part in zip(paths, parts, strict=True)
            )
            yield Paragraph(
                Text.of(label, f" = {' + '.join(products)} = {words.fixed(total, 4)}\u00a0{unit}"), "formula"
            )

    label = words("effective.symbol", symbol=symbols.coupling)
    yield from written(label, [pair.coupling for _, pair in paths], effective.L, symbols.unit)
    for system in SYSTEMS:
        label = Text.of(words("effective.symbol", symbol=bridge.symbol), ", ", words(f"system.{system}"))
        parts = [(pair.psi or pair.chi or BySystem())[system] for _, pair in paths]
        yield from written(label, parts, (bridge.effective or BySystem())[system], bridge.unit)


def _thermal_break(result: Result, words: Language) -> Blocks:
    if block := result.repeats and result.repeats.thermal_break:
        sizes = {key: words.general(1000 * getattr(block, key)) for key in ("thickness", "height")}
        yield Heading(words("bay.break_heading"))
        yield Paragraph(words("bay.break", name=block.material, value=with_bounds(block.conductivity, words), **sizes))


def _factor(term: Term, system: System) -> float | None:
    return term.psi[system] if term.psi else term.U


def _size(term: Term, system: System) -> float | None:
    return (term.length or term.area or {}).get(system)


def _terms(terms: Sequence[Term], with_airs: bool, words: Language) -> Table:
    rows: list[list[Cell]] = []
    for number, term in enumerate(terms, 1):
        what = [words(f"term.{term.kind}"), *([Text.of(" – ".join(term.between))] if with_airs else [])]
        cells = []
        for system in SYSTEMS:
            size = _size(term, system)
            cells.append(
                words.fixed(None, 0) if size is None else f"{words.fixed(size, 4)}\u00a0{'m' if term.length else 'm²'}"
            )
        rows.append(
            [f"F{number}", Text.joined(", ", what), words.point(term.at, 3), words.significant(term.U, 4), *cells]
        )
    header: list[Cell] = ["", words("sum.term"), words("fields.at"), f"U, {_U}", *(words(f"size.{s}") for s in SYSTEMS)]
    return Table(header, "lwrrrrr", rows)


def _sums(
    result: Result, coupling: Bounded, left: BySystem, own: Sequence[Term], terms: Sequence[Term], words: Language
) -> Blocks:
    bridge, symbol = bridge_of(result), symbols_of(result).coupling
    if bay := result.repeats:
        values = {"coupling": words.fixed(coupling, 6), "width": words.trimmed(bay.width, 6)}
        symbol, coupling = Text.of(symbol, "/w"), combine((1 / bay.width, coupling))
        yield Paragraph(words("bay.formula", value=with_bounds(coupling, words), **values), "formula")
    for system in SYSTEMS:
        if (value := left[system]) is None:
            continue
        decimals = max(len(digits(value)[0].partition(".")[2]), 4)
        names = "".join(f" −\u00a0F{terms.index(term) + 1}" for term in own)
        products, losses = "", ""
        for term in own:
            factor = signed(words.fixed(_factor(term, system), decimals + 1))
            products += f" −\u00a0{factor}\u00a0×\u00a0{words.trimmed(_size(term, system) or 0.0, 6)}"
            losses += f" −\u00a0{signed(words.fixed(term.loss[system], decimals))}"
        start = words.fixed(coupling, decimals)
        steps = dict.fromkeys([start + products, start + losses] if own else [])
        end = f"{words.fixed(value, decimals)} {bridge.unit}".replace(" ", "\u00a0")
        label = Text.of(bridge.symbol, ", ", words(f"system.{system}"), " = ", symbol, names)
        yield Paragraph(Text.joined(Text.of(NEW_LINE, "= "), [label, *steps, end]), "formula")


def _u_values(terms: Sequence[Term], words: Language) -> Blocks:
    """One table for all flanks of the same layers."""
    same: dict[object, list[int]] = {}
    for index, term in enumerate(terms):
        if term.kind != "linear" and (term.layers or term.kind != "plane"):
            same.setdefault((term.kind, term.origin, term.layers, term.resistances, term.U), []).append(index)
    for indices in same.values():
        term = terms[indices[0]]
        yield Heading(words("sum.u_of", terms=", ".join(f"F{index + 1}" for index in indices)))
        if term.origin == "alone":
            loss = next((term.loss[system] for system in SYSTEMS if term.loss[system] is not None), None)
            yield Paragraph(words("origin.alone", loss=with_bounds(loss, words), value=words.fixed(term.U, 5)))
            continue
        inner, outer = term.resistances or (0.0, 0.0)
        resistances = [layer.thickness / layer.conductivity for layer in term.layers]
        rows: list[list[Cell]] = [[words("sum.warm_surface"), "", "", words.fixed(inner, 5)]]
        rows += [
            [
                layer.material,
                words.trimmed(1000 * layer.thickness, 3),
                words.general(layer.conductivity),
                words.fixed(r, 5),
            ]
            for layer, r in zip(term.layers, resistances, strict=True)
        ]
        total = words.fixed(inner + sum(resistances) + outer, 5)
        rows += [[words("sum.cold_surface"), "", "", words.fixed(outer, 5)], [words("sum.total"), "", "", total]]
        yield Table([words("sum.layer"), "d, mm", "λ, W/(m·K)", "R, m²K/W"], "wrrr", rows, totals=1, with_next=True)
        solved, bay = bounded_u(term) if term.bay else None, words.trimmed(term.bay or 0.0, 4)
        value = words.fixed(term.U, 5) if solved is None else with_bounds(solved, words)
        if term.origin in ("bay", "part_of_bay"):
            yield Paragraph(words(f"origin.{term.origin}", total=total, value=value, bay=bay), "formula")
        else:
            members = [words("origin.members", bay=bay)] if term.bay else []
            text = words(f"origin.{term.origin}", total=total, value=value)
            yield Paragraph(Text.joined(" ", [text, *members]), "formula")
    if linear := [(number, term.psi) for number, term in enumerate(terms, 1) if term.psi]:
        yield Heading(words("sum.psi_of"))
        yield Paragraph(words("origin.section"), "lead")
        values = [[f"F{number}", *(with_bounds(psi[system], words) for system in SYSTEMS)] for number, psi in linear]
        yield Table(["ψ, W/(m·K)", *(words(f"size.{system}") for system in SYSTEMS)], "lrrr", values)


def _ground(result: Result, ground: GroundWorking, words: Language) -> Blocks:
    yield Heading(words("ground.heading"))
    formulas = {"A": ("19, 20", "21, 22"), "B": ("23", "24")}[ground.option][ground.floor == "basement"]
    yield Paragraph(words(f"ground.{ground.floor}", option=ground.option, formulas=formulas), "lead")
    sizes = {key: getattr(ground, key) for key in ("floor_width", "wall_height", "floor_height", "wall_thickness")}
    rows: list[list[Cell]] = [[words(f"ground.{key}"), words.fixed(size, 3), "m"] for key, size in sizes.items()]
    if given := result.detail.ground:
        rows.append([words("ground.soil"), words.general(given.soil.conductivity), "W/(m·K)"])
    if ground.second_model is not None:
        rows.append([words("ground.second_model"), with_bounds(ground.second_model, words), "W/(m·K)"])
    yield Table((), "wrl", rows)
    if ground.second_model is not None:
        half = ground.floor_width / 2
        values = {"second": value_of(ground.second_model, words), "half": words.trimmed(half, 6)}
        yield Paragraph(words("ground.u_g", value=words.fixed(ground.second_model / half, 5), **values), "formula")
    if beside := ground.psi_by_option_a:
        yield Paragraph(words("ground.both_options"), "lead")
        options = {"B": result.psi, "A": beside}
        rows = [[name, *(with_bounds(psi[system], words) for system in SYSTEMS)] for name, psi in options.items()]
        yield Table([words("ground.option"), *(words(f"size.{system}") for system in SYSTEMS)], "lrrr", rows)
    if ground.periodic:
        yield from _periodic(result, ground.periodic, words)


def _through_crawl_space(result: Result, words: Language) -> Blocks:
    """Formula E.10, if the model has just the three environments that it speaks of."""
    if [room.kind for room in result.environments.values()] == ["internal", "unheated", "external"]:
        i, u, e = result.environments
        values = {"ie": result.coupling[i][e], "iu": result.coupling[i][u], "solid": result.coupling[u][e]}
        air = float(analysis_of(result).kind.ventilation[1, 1])
        shown = {
            key: words.fixed(value, 5) for key, value in {**values, "air": air, "ue": values["solid"] + air}.items()
        }
        yield Paragraph(words("ground.crawl_space", **shown), "lead")
        yield Paragraph(words("ground.e10", value=value_of(result.L, words), **shown), "formula")


def _periodic(result: Result, periodic: Periodic, words: Language) -> Blocks:
    months = [words.message(month) for month in MONTHS]
    yield Heading(words("periodic.heading"))
    if given := result.detail.ground:
        climate = {key: words.general(getattr(given, key)) for key in ("annual_mean", "amplitude")}
        yield Paragraph(words("periodic.climate", month=months[given.coldest_month - 1], **climate), "lead")
    flows = {"q_c,m": periodic.inner_flows, "q_m": periodic.edge_flows}
    rows: list[list[Cell]] = [[Text.symbols(name), *map(words.significant, each)] for name, each in flows.items()]
    yield Table(["W/m", *months], "l" + "r" * 12, rows)
    values = {"h": words.significant(periodic.H_pe, 4), "psi": words.significant(periodic.psi, 4)}
    yield Paragraph(words("periodic.result", lag=words.fixed(periodic.lag, 2), **values), "formula")


def _equivalent_layer(result: Result, words: Language) -> Blocks:
    if layer := result.equivalent_layer:
        yield Heading(words("layer.heading"))
        lines = [words("layer.u", value=with_bounds(layer.U, words))]
        if layer.conductivity is not None:
            sizes = {
                "thickness": words.general(1000 * layer.thickness),
                "value": words.significant(layer.conductivity, 4),
            }
            lines.append(words("layer.conductivity", name=layer.material, **sizes))
        yield Paragraph(Text.joined(" ", [*lines, words("layer.permitted" if layer.permitted else "layer.refused")]))
