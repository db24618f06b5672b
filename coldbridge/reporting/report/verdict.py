"""The first page: the values, the limits and the checks."""

import math
from collections.abc import Iterator

from coldbridge._base.messages import parts_of
from coldbridge.analysis.bounded import Bounded
from coldbridge.analysis.result import Result, analysis_of
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.reporting.figures.faults import faults_of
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
    elif failed:
        yield Banner("failed", words("verdict.missed"), words("verdict.missed_why"))
    elif result.verdicts:
        yield Banner("passed", words("verdict.met"), words("verdict.sound_why"))
    else:
        yield Banner("", words("verdict.sound"), Text.of(words("verdict.sound_why"), " ", words("verdict.no_limit")))
    yield Cards([*_heat_cards(result, words), *_surface_cards(result, words)])
    if result.verdicts:
        header = [words(f"verdict.{key}") for key in ("requirement", "source", "limit", "found", "outcome")]
        yield Table(header, "lwrrl", list(_limit_rows(result, words)))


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
    if name != "mesh" or analysis_of(result).steady.converged.infinite.any():
        return words.message(check.message) if check.passed else _faults(result, check.message, words)
    last, asked = record.steps[-1], words.general(100 * record.tolerance)
    parts = [words("checks.mesh", gap=percent(last.gap, words), unknowns=words.count(last.unknowns), asked=asked)]
    if record.doubling is not None:
        coarse = words.count(record.coarse_unknowns)
        parts.append(words("checks.doubling", unknowns=coarse, change=percent(record.doubling, words)))
    return Text.joined(" ", parts if check.passed else [*parts, words("checks.unsettled")])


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


def _heat_cards(result: Result, words: Language) -> Iterator[Card]:
    symbols = symbols_of(result)
    if any(symbols.values[system] is not None for system in SYSTEMS):
        for system in SYSTEMS:
            label = Text.of(symbols.bridge, ", ", words(f"system.{system}"))
            state = _state(result, "psi") if system == "external" else ""
            yield _bounded(label, symbols.values[system], symbols.unit, words, state)
    elif result.frame:
        frame = result.frame
        yield _bounded(words("frame.card" if frame.panel_width else "frame.whole_card"), frame.U_f, "W/(m²K)", words)
        if frame.psi_g is not None:
            yield _bounded(words("frame.psi_card"), frame.psi_g, "W/(m·K)", words)
        if frame.U_w is not None:
            yield _bounded(words("frame.window_card"), frame.U_w, "W/(m²K)", words)
    else:
        yield _bounded(Text.of(symbols.bridge), None, "", words)
    if result.L is not None:
        yield _bounded(words("verdict.coupling", symbol=symbols.coupling), result.L, symbols.unit, words)
    if result.equivalent_layer:
        yield _bounded(words("layer.card"), result.equivalent_layer.U, "W/(m²K)", words)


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
        value = apart(result.f_rsi, max(limits, default=-1), 3, words)
        yield Card(words("verdict.f_rsi"), value, "", lines, _state(result, "f_rsi"))
    for name, room in sorted(heated.items(), key=lambda item: item[1].min_temperature)[:4]:
        lines = [words("verdict.at", point=words.point(room.coldest_point, 3))]
        if result.f_rsi is None:
            lines += [
                Text.of("g = ", words.fixed(weight, 3), ": ", other)
                for other, weight in list(room.weights.items())[:5]
                if len(room.weights) <= 5
            ]
        else:
            outside = next(air.temperature for air in result.environments.values() if air.kind == "external")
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
        source = [words.message(part) for part in (verdict.name, verdict.source) if part]
        yield [
            words("verdict.f_rsi_limit" if least else "verdict.psi_limit"),
            Text.joined(": ", source),
            f"{'≥' if least else '≤'}\u00a0{limit_of(verdict.limit, words)}",
            found,
            badge(verdict.passed, words),
        ]
