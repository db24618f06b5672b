"""The first page: the values, the limits and the checks."""

import math
from collections.abc import Iterator
from dataclasses import replace

from coldbridge._base.messages import parts_of
from coldbridge.analysis.bounded import Bounded, BySystem, rounded
from coldbridge.analysis.result import Result, analysis_of
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.reporting.figures.faults import faults_of
from coldbridge.reporting.headline import bridge_of, shows_layer_u, unfit_limits, weighted
from coldbridge.reporting.languages import NEW_LINE, Language, Text, language_of
from coldbridge.reporting.report.blocks import (
    Banner,
    Blocks,
    Bullets,
    Card,
    Cards,
    Cell,
    Heading,
    Paragraph,
    State,
    Table,
)
from coldbridge.reporting.report.values import apart, badge, bounds_of, limit_of, symbols_of, value_of


def headline(result: Result, words: Language) -> Blocks:
    """The verdict in a sentence, and the values."""
    failed = [_check_name(name, words) for name, check in result.checks.items() if not check.passed]
    if any(not check.passed for name, check in result.checks.items() if name != "requirements"):
        yield Banner("failed", words("verdict.unsound"), words("verdict.unsound_why", checks=Text.joined(", ", failed)))
    elif any(unfit_limits(result)):
        yield Banner("failed", words("verdict.unproven"), words("verdict.unproven_why"))
    elif failed:
        yield Banner("failed", words("verdict.missed"), words("verdict.missed_why"))
    elif result.verdicts:
        yield Banner("passed", words("verdict.met"), words("verdict.sound_why"))
    else:
        yield Banner("", words("verdict.sound"), Text.of(words("verdict.sound_why"), " ", words("verdict.no_limit")))
    yield Cards([*_heat_cards(result, words), *_surface_cards(result, words), *_opening_cards(result, words)])
    if result.verdicts:
        header = [words(f"verdict.{key}") for key in ("requirement", "source", "limit", "found", "outcome")]
        yield Table(header, "lwrrl", list(_limit_rows(result, words)))
    for reason in unfit_limits(result):
        yield Paragraph(words.message(reason))


def checks(result: Result, words: Language) -> Blocks:
    """Each check with its clause and its statement, and the notes."""
    rows: list[list[Cell]] = [
        [_check_name(name, words), check.clause, badge(check.passed, words), _statement(result, name, words)]
        for name, check in result.checks.items()
        if name != "requirements"
    ]
    yield Heading(words("checks.heading"))
    yield Table([words(f"checks.{key}") for key in ("check", "clause", "outcome", "statement")], "lllw", rows)
    if faults_of(result):
        yield Paragraph(words("checks.marks" if result.dimension == 2 else "checks.marks_3d"), "small")
    if result.notes:
        yield Heading(words("checks.notes"))
        yield Bullets([words.message(note) for note in result.notes])


def _check_name(name: str, words: Language) -> Text:
    return words(f"check.{name}") if f"check.{name}" in language_of("en").texts else Text.of(name, style="quoted")


def _statement(result: Result, name: str, words: Language) -> Text:
    check, record = result.checks[name], result.convergence
    if name == "balance" and record.balance is not None:
        return words("checks.balance", value=words.small(abs(record.balance)))
    if name != "mesh" or not check.passed or analysis_of(result).steady.converged.infinite.any():
        return words.message(check.message) if check.passed else _faults(result, check.message, words)
    last, asked = record.steps[-1], words.general(100 * record.tolerance)
    parts = [words("checks.mesh", gap=percent(last.gap, words), unknowns=words.count(last.unknowns), asked=asked)]
    if record.doubling is not None:
        coarse = words.count(record.coarse_unknowns)
        parts.append(words("checks.doubling", unknowns=coarse, change=percent(record.doubling, words)))
    return Text.joined(" ", parts)


def _faults(result: Result, message: str, words: Language) -> Text:
    """A line for each statement of a failed check, led by the label that its place has in the figures."""
    labels, lines = faults_of(result), []
    for part in parts_of(message):
        label = labels.get(getattr(part, "at", ()))
        lines.append(Text.of(f"[{label}]\u00a0" if label else "", words.message(part)))
    return Text.joined(NEW_LINE, lines)


def percent(share: float, words: Language) -> str:
    """A small share as a percentage."""
    return words.significant(100 * share, 2) if share >= 1e-8 else f"< {words.trimmed(1e-6, 6)}"


def _bounded(label: Text, number: Bounded | None, unit: str, words: Language, state: State = "") -> Card:
    if number is None:
        return Card(label, value_of(None, words), "", [words("verdict.absent")], state)
    lower, upper = bounds_of(number, words)
    lines = [] if math.isinf(number) else [words("verdict.bounds", lower=lower, upper=upper)]
    return Card(label, value_of(number, words), unit, lines, state)


def _state(result: Result, quantity: str) -> State:
    outcomes = [verdict.passed for verdict in result.verdicts if verdict.quantity == quantity]
    return "" if not outcomes else "passed" if all(outcomes) else "failed"


def _bridge_card(result: Result, label: Text, number: Bounded | None, words: Language, state: State = "") -> Card:
    bridge = bridge_of(result)
    card = _bounded(label, number, bridge.unit, words, state)
    return card if number is None else replace(card, value=words.digits(rounded(number, bridge.symbol)))


def _beside(result: Result, label: Text, values: BySystem, words: Language) -> Card:
    """One card for a second ψ or χ: the external value, with those of the other systems under it."""
    card, symbol = _bridge_card(result, label, values.external, words), bridge_of(result).symbol
    others = [
        Text.of(words(f"system.{system}"), ": ", words.digits(rounded(value, symbol)))
        for system in SYSTEMS[:2]
        if (value := values[system]) is not None
    ]
    return replace(card, lines=[*card.lines, *others])


def _bridge_cards(result: Result, words: Language) -> Iterator[Card]:
    bridge = bridge_of(result)
    symbol = words("effective.symbol", symbol=bridge.symbol) if bridge.effective else Text.of(bridge.symbol)
    for system in SYSTEMS:
        label = Text.of(symbol, ", ", words(f"system.{system}"))
        state = _state(result, "psi") if system == "external" else ""
        yield _bridge_card(result, label, (bridge.effective or bridge.direct)[system], words, state)
    if bridge.effective:
        yield _beside(result, words("effective.direct", symbol=bridge.symbol), bridge.direct, words)
    if result.ground and result.ground.psi_by_option_a:
        yield _beside(result, words("ground.option_a_card"), result.ground.psi_by_option_a, words)


def _heat_cards(result: Result, words: Language) -> Iterator[Card]:
    symbols, bridge = symbols_of(result), bridge_of(result)
    whole = [] if result.U is None or result.frame else [_bounded(words("whole.card"), result.U, "W/(m²K)", words)]
    yield from whole if bridge.symbol == "ψ" else ()
    if bridge.exists:
        yield from _bridge_cards(result, words)
    elif result.frame:
        frame = result.frame
        yield _bounded(words("frame.card" if frame.panel_width else "frame.whole_card"), frame.U_f, "W/(m²K)", words)
        if frame.psi_g is not None:
            yield _bounded(words("frame.psi_card"), frame.psi_g, "W/(m·K)", words)
        if frame.U_w is not None:
            yield _bounded(words("frame.window_card"), frame.U_w, "W/(m²K)", words)
    elif not whole:
        yield _bounded(Text.of(bridge.symbol), None, "", words)
    yield from whole if bridge.symbol == "χ" else ()
    if effective := weighted(result):
        yield _bounded(words("effective.symbol", symbol=symbols.coupling), effective.L, symbols.unit, words)
    elif result.L is not None:
        yield _bounded(words("verdict.coupling", symbol=symbols.coupling), result.L, symbols.unit, words)
    if (bay := result.repeats) and bay.L is not None:
        yield _bounded(words("bay.card", width=words.trimmed(bay.width, 4)), bay.L, "W/(m·K)", words)
    if bay and bay.thermal_break:
        yield _bounded(words("bay.break_card"), bay.thermal_break.conductivity, "W/(m·K)", words)
    if result.equivalent_layer and shows_layer_u(result):
        yield _bounded(words("layer.card"), result.equivalent_layer.U, "W/(m²K)", words)


def _opening_cards(result: Result, words: Language) -> Iterator[Card]:
    if (opening := result.opening) and opening.f_rsi is not None:
        at = words("verdict.at", point=words.point(opening.coldest_point, 3))
        lines = [Text.of(words.temperature(opening.min_temperature), " °C ", at)]
        yield Card(words("opening.f_rsi"), words.fixed(opening.f_rsi, 3), "", lines)
    if opening and opening.L is not None:
        yield _bounded(words("opening.coupling"), opening.L, symbols_of(result).unit, words)


def _surface_cards(result: Result, words: Language) -> Iterator[Card]:
    heated = {name: room for name, room in result.environments.items() if room.kind == "internal"}
    if result.f_rsi is not None:
        limits = [verdict.limit for verdict in result.verdicts if verdict.quantity == "f_rsi"]
        used = (b for b in analysis_of(result).geometry.model.boundaries if b and b.environment.name in heated)
        resistances = sorted({boundary.condensation_resistance for boundary in used})
        lines = [
            words("verdict.least", limit=limit_of(max(limits), words)) if limits else words("verdict.unlimited"),
            words("verdict.r_si", values=words.separator.join(words.general(each) for each in resistances)),
        ]
        if any(unfit_limits(result)):
            lines[0] = words("verdict.unfit")
        value = apart(result.f_rsi, max(limits, default=-1), 3, words)
        yield Card(
            words("opening.opaque" if result.opening else "verdict.f_rsi"), value, "", lines, _state(result, "f_rsi")
        )
    for name, room in sorted(heated.items(), key=lambda item: item[1].min_temperature)[:4]:
        lines = [words("verdict.at", point=words.point(room.coldest_point, 3))]
        if result.f_rsi is None:
            lines += [
                Text.of("g = ", words.fixed(weight, 3), ": ", other)
                for other, weight in list(room.weights.items())[:5]
                if len(room.weights) <= 5
            ]
        else:
            outside = min(air.temperature for air in result.environments.values() if air.kind == "external")
            lines.append(
                words("verdict.airs", inside=words.trimmed(room.temperature, 2), outside=words.trimmed(outside, 2))
            )
        label = words("verdict.coldest") if len(heated) == 1 else words("verdict.coldest_in", name=name)
        yield Card(label, words.temperature(room.min_temperature), "°C", lines)


def _limit_rows(result: Result, words: Language) -> Iterator[list[Cell]]:
    for verdict in result.verdicts:
        least = verdict.quantity == "f_rsi"
        found = (
            value_of(None, words)
            if verdict.value is None
            else apart(verdict.value, verdict.limit, 3 if least else 4, words)
        )
        unfit = least and not verdict.passed and verdict.value is not None and verdict.value >= verdict.limit
        source = [words.message(part) for part in (verdict.name, verdict.source) if part]
        yield [
            words("verdict.f_rsi_limit" if least else "effective.limit" if weighted(result) else "verdict.psi_limit"),
            Text.joined(": ", source),
            f"{'≥' if least else '≤'}\u00a0{limit_of(verdict.limit, words)}",
            words("verdict.no_valid_value") if unfit else found,
            badge(verdict.passed, words),
        ]
