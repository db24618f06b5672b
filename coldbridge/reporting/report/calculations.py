"""The report of closed-form calculations: U-values, floors, envelopes and moisture."""

from collections.abc import Sequence
from dataclasses import replace

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.floors import GroundFloor
from coldbridge.constructions.heat_transfer import Envelope
from coldbridge.constructions.tapered import TaperedRoof
from coldbridge.formats.detail.u_file import UValues
from coldbridge.reporting.figures import charts
from coldbridge.reporting.languages import Language, Text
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
from coldbridge.reporting.report.record import fingerprint, finished
from coldbridge.reporting.report.values import badge, limit_of, source_of
from coldbridge.reporting.working import Grid, Working, calculation
from coldbridge.standards.iso6946 import round_u

Calculated = UValues | Construction | TaperedRoof | GroundFloor | Envelope
_TABLES = {Construction: "constructions", TaperedRoof: "tapered_roofs", GroundFloor: "floors", Envelope: "envelopes"}


def as_values(subject: object) -> UValues:
    """The calculations of a file as they are, or those of one scripted element."""
    if isinstance(subject, UValues):
        return subject
    if not isinstance(subject, Construction | TaperedRoof | GroundFloor | Envelope):
        kind = type(subject).__name__
        raise InputError(Message("report.unsolved" if kind == "Detail" else "report.no_subject", kind=kind))
    table = next(table for kind, table in _TABLES.items() if isinstance(subject, kind))
    return UValues(subject.name, {table: {subject.name: subject.to_dict()}}, (), ())


def document(values: UValues, words: Language) -> Document:
    """Each result against its limit, and then the working of each."""
    items = [(kind, item) for kind, each in values.results.items() for item in each.values()]
    blocks: list[Block] = [Heading(words("verdict.heading"), "verdict"), *_verdict(values, items, words)]
    for index, (kind, item) in enumerate(items, 1):
        blocks += _working(kind, item, f"item-{index}", words)
    title = Text.of(values.name) if values.name.strip() else words("title.u_values")
    return finished(title, words("title.closed_form"), blocks, fingerprint(values.results), values.sources, words)


def _verdict(values: UValues, items: Sequence[tuple[str, Working]], words: Language) -> Blocks:
    checked = [item["check"]["passed"] for _, item in items if item.get("check")]
    counts = {"checked": str(len(checked)), "all": str(len(items))}
    if not checked:
        yield Banner("", words("u.unchecked"), words("u.unchecked_why"))
    elif all(checked):
        yield Banner("passed", words("u.met"), words("u.counts", **counts))
    else:
        yield Banner("failed", words("u.missed", count=str(checked.count(False))), words("u.counts", **counts))
    rows: list[list[Cell]] = []
    for kind, item in items:
        check = item.get("check") or {}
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


def _working(kind: str, item: Working, anchor: str, words: Language) -> Blocks:
    shown = calculation(kind, {**item, "notes": (), "check": None})
    yield Heading(words.message(shown.title), anchor)
    if kind == "constructions" and item["thickness"]:
        caption = [words("u.layers"), *([words("u.mixed")] * bool(item["sections"]))]
        caption += [words("u.left_out")] * any(layer["R"] is None for layer in item["layers"])
        yield picture(charts.layers(item, words), Text.joined(" ", caption))
    for index, block in enumerate(shown.blocks, 1):
        if isinstance(block, Grid):
            yield replace(_table(block, words), with_next=index < len(shown.blocks))
        else:
            yield Paragraph(words.message(block), "formula" if index == len(shown.blocks) else "lead")
    if kind == "glaser":
        yield picture(charts.pressures(item, words), words("u.pressures"))
    if item.get("notes"):
        yield Bullets([words.message(note) for note in item["notes"]])
    if check := item.get("check"):
        state = badge(check["passed"], words).state
        yield Banner(state, words(f"u.{state}"), words.message(check["message"]))


def _table(grid: Grid, words: Language) -> Table:
    widest = max(range(len(grid.align)), key=lambda c: max(len(row[c]) for row in grid.rows) * (grid.align[c] == "l"))
    wide = grid.align[widest] == "l" and len(grid.align) < 8
    align = "".join("w" if wide and column == widest else side for column, side in enumerate(grid.align))
    rows: list[list[Cell]] = [
        [source_of("", cell, words) if isinstance(cell, Message) else words.message(cell) for cell in row]
        for row in grid.rows
    ]
    return Table([words.message(text) for text in grid.header], align, rows)
