"""The report of closed-form calculations: U-values, floors, envelopes and moisture."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.floors import GroundFloor
from coldbridge.constructions.heat_transfer import Envelope
from coldbridge.constructions.tapered import TaperedRoof
from coldbridge.formats.detail.u_file import UValues
from coldbridge.reporting.figures import charts
from coldbridge.reporting.languages import Language, Text
from coldbridge.reporting.report import building
from coldbridge.reporting.report.blocks import (
    Banner,
    Block,
    Blocks,
    Bullets,
    Cell,
    Document,
    Heading,
    Paragraph,
    Table,
    picture,
)
from coldbridge.reporting.report.grids import as_table
from coldbridge.reporting.report.record import fingerprint, finished
from coldbridge.reporting.report.values import badge, limit_of
from coldbridge.reporting.schedule import miscounts
from coldbridge.reporting.working import Grid, Working, calculation
from coldbridge.standards.iso6946 import round_u

Calculated = UValues | Construction | TaperedRoof | GroundFloor | Envelope
_TABLES = {Construction: "constructions", TaperedRoof: "tapered_roofs", GroundFloor: "floors", Envelope: "envelopes"}
_SUMS = ("schedule.sum", "schedule.unsound_sum")


def as_values(subject: object) -> UValues:
    """The calculations of a file as they are, or those of one scripted element."""
    if isinstance(subject, UValues):
        return subject
    if not isinstance(subject, Construction | TaperedRoof | GroundFloor | Envelope):
        kind = type(subject).__name__
        raise InputError(Message("report.unsolved" if kind == "Detail" else "report.no_subject", kind=kind))
    table = next(table for kind, table in _TABLES.items() if isinstance(subject, kind))
    return UValues(subject.name, {table: {subject.name: subject.to_dict()}}, (), ())


def document(values: UValues, words: Language, reports: Mapping[Path, Document] | None = None) -> Document:
    """Each result against its limit, the working of each, and then the ``reports`` of the junctions, by their files."""
    items = [(kind, item) for kind, each in values.results.items() for item in each.values()]
    annexes = [reports[file] for file in values.junctions] if reports else []
    if values.junctions:
        items.sort(key=lambda pair: pair[0] != "envelopes")
    blocks: list[Block] = [*_project(values, words), Heading(words("verdict.heading"), "verdict")]
    blocks += _verdict(values, items, words)
    for index, (kind, item) in enumerate(items, 1):
        labelled = building.with_labels(item, values) if annexes and kind == "envelopes" else item
        blocks += _working(kind, labelled, f"item-{index}", words)
        if annexes and index == len(values.results["envelopes"]):
            blocks += building.index(values.junctions.values(), words)
    kind_of_report = words("building.title" if values.junctions else "title.closed_form")
    unnamed = words("building.several" if values.junctions else "title.u_values")
    title = Text.of(values.name) if values.name.strip() else unnamed
    digest = fingerprint([values.results, building.digests(annexes)] if annexes else values.results)
    front = finished(title, kind_of_report, blocks, digest, building.distinct(values.sources), words)
    if date := values.project.get("date"):
        front = replace(front, subtitle=Text.joined(" · ", [kind_of_report, date]))
    return building.with_annexes(front, annexes)


def _project(values: UValues, words: Language) -> Blocks:
    if values.project:
        given = {"date": datetime.date.today().isoformat(), **values.project}
        labels = {"name": "building.project", "author": "record.author", "date": "building.date"}
        yield Table((), "lw", [[words(label), given[key]] for key, label in labels.items() if key in given])


def _judged(kind: str, item: Working) -> Working:
    """The check of an item, if it has one. That the junctions of an envelope pass theirs is no limit that is met."""
    check = item.get("check") or {}
    return {} if kind == "envelopes" and check.get("passed") else check


def _verdict(values: UValues, items: Sequence[tuple[str, Working]], words: Language) -> Blocks:
    checked = [check["passed"] for kind, item in items if (check := _judged(kind, item))]
    counts = {"checked": str(len(checked)), "all": str(len(items))}
    if unsound := list(building.unsound(values.junctions.values(), words)):
        yield from unsound
    elif reasons := [reason for _, item in items for reason in miscounts(item)]:
        yield Banner("failed", words("verdict.unsound"), words.message(Joined(reasons)))
    elif not checked and values.junctions:
        yield Banner("", words("verdict.sound"), words("building.sound"))
    elif not checked:
        yield Banner("", words("u.unchecked"), words("u.unchecked_why"))
    elif all(checked):
        yield Banner("passed", words("u.met"), words("u.counts", **counts))
    else:
        yield Banner("failed", words("u.missed", count=str(checked.count(False))), words("u.counts", **counts))
    summed = [item for kind, item in items if kind == "envelopes" and item.get("check")]
    for envelope in summed:
        yield from building.sums(envelope, words)
    if summed:
        yield Heading(words("building.calculations"))
    rows: list[list[Cell]] = []
    for kind, item in items:
        check = _judged(kind, item)
        limit = f"≤\u00a0{limit_of(check['limit'], words)}" if "limit" in check else ""
        outcome = badge(check["passed"], words) if check else ""
        rows.append([item["name"], words(f"u.{kind}"), _outcome(kind, item, words), limit, outcome])
    keys = ("u.item", "u.kind", "verdict.found", "verdict.limit", "verdict.outcome")
    yield Table([words(key) for key in keys], "wwlrl", rows)
    yield Paragraph(words("u.rounding"), "small")
    if values.notes:
        yield Heading(words("checks.notes"))
        yield Bullets([words.message(note) for note in values.notes])


def _outcome(kind: str, item: Working, words: Language) -> Text:
    """The one value by which an item is judged."""
    if kind == "glaser":
        peak = words.significant(1000 * item["peak"])
        return words("u.condenses", peak=peak) if item["condenses"] else words("u.dry")
    if kind == "surface_humidity":
        least = Text.symbols(f"f_Rsi,min = {words.fixed(item['f_rsi_min'], 3)}")
        return (
            least
            if item["f_rsi"] is None
            else Text.of(Text.symbols(f"f_Rsi = {words.fixed(item['f_rsi'], 3)}; "), least)
        )
    key = "U_c" if item.get("U_c", item.get("U")) != item.get("U") else "U"
    if (u := item.get(key)) is not None:
        return Text.symbols(f"{key} = {words.significant(round_u(u), 2)} W/(m²K) ({words.fixed(u, 4)})")
    key = next(key for key in ("H_D", "H_g", "H_U") if key in item)
    return Text.symbols(f"{key} = {words.significant(item[key], 4)} W/K")


def _style(line: str) -> Literal["lead", "small", "formula"]:
    code = getattr(line, "code", "")
    return "small" if code == "schedule.units" else "formula" if code in _SUMS else "lead"


def _working(kind: str, item: Working, anchor: str, words: Language) -> Blocks:
    shown = calculation(kind, {**item, "notes": (), "warnings": (), "check": None})
    yield Heading(words.message(shown.title), anchor)
    if kind == "constructions" and item["thickness"]:
        caption = [words("u.layers"), *([words("u.mixed")] * bool(item["sections"]))]
        caption += [words("u.left_out")] * any(layer["R"] is None for layer in item["layers"])
        yield picture(charts.layers(item, words), Text.joined(" ", caption))
    for index, block in enumerate(shown.blocks, 1):
        if isinstance(block, Grid):
            yield replace(as_table(block, words), with_next=index < len(shown.blocks))
        else:
            yield Paragraph(words.message(block), "formula" if index == len(shown.blocks) else _style(block))
    if kind == "glaser":
        yield picture(charts.pressures(item, words), words("u.pressures"))
    warnings = [Message("schedule.warning", warning=warning) for warning in item.get("warnings", ())]
    if remarks := [*warnings, *item.get("notes", ())]:
        yield Bullets([words.message(remark) for remark in remarks])
    if check := _judged(kind, item):
        state = badge(check["passed"], words).state
        yield Banner(state, words(f"u.{state}"), words.message(check["message"]))
