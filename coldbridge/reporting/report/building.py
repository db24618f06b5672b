"""What the report of a building adds: the sums that lead it, and the report of each junction as an annex."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from coldbridge._base.messages import Message
from coldbridge.formats.detail.envelopes.solved import SolvedDetail
from coldbridge.formats.detail.u_file import UValues
from coldbridge.reporting.languages import Language, Text
from coldbridge.reporting.report.blocks import (
    Annex,
    Banner,
    Block,
    Blocks,
    Bullets,
    Card,
    Cards,
    Document,
    Heading,
    Paragraph,
    Signatures,
    State,
)
from coldbridge.reporting.report.grids import as_table
from coldbridge.reporting.report.record import fingerprint, finished
from coldbridge.reporting.schedule import SYSTEM_NAMES, overview, with_bounds
from coldbridge.reporting.working import Working


def _label(number: int) -> str:
    return f"A{number}"


def with_labels(envelope: Working, values: UValues) -> Working:
    """An envelope, in which each bridge from a detail has the label of its annex."""
    labels = {file: _label(number) for number, file in enumerate(values.junctions, 1)}
    items = [
        {**item, "annex": labels[values.named[item["detail"]]]} if item.get("detail") else item
        for item in envelope["items"]
    ]
    return {**envelope, "items": items}


def unsound(junctions: Iterable[SolvedDetail], words: Language) -> Blocks:
    """A banner that names the junctions whose values may not be used, if there are any."""
    if names := [words.message(each.name) for each in junctions if not each.sound]:
        yield Banner("failed", words("verdict.unsound"), words("building.unsound", names=Text.joined(", ", names)))


def sums(envelope: Working, words: Language) -> Blocks:
    """H_TB, the same for each m², and the lowest f_Rsi; and the warnings."""
    state: State = "" if envelope["sound"] else "failed"

    def card(key: str, label: str, decimals: int, unit: str, *more: Text) -> Card:
        value, lower, upper = map(words.digits, with_bounds(envelope[key], decimals))
        return Card(words(label), value, unit, [words("verdict.bounds", lower=lower, upper=upper), *more], state)

    cards = [card("H_TB", "building.sum", 3, "W/K")]
    if envelope["H_TB_per_area"]:
        area = Text.of(f"A = {words.general(envelope['area'])} m²")
        cards.append(card("H_TB_per_area", "building.per_area", 4, "W/(m²K)", area))
    if envelope["f_rsi"] is not None:
        cards.append(
            Card(
                words("verdict.f_rsi"),
                words.fixed(envelope["f_rsi"], 3),
                "",
                [words.message(envelope["coldest_junction"])],
            )
        )
    system = words.message(SYSTEM_NAMES[envelope["dimensions"]])
    yield Heading(words("building.envelope", name=envelope["name"], system=system))
    yield Cards(cards)
    if envelope["warnings"]:
        yield Bullets([words.message(Message("schedule.warning", warning=each)) for each in envelope["warnings"]])


def index(junctions: Iterable[SolvedDetail], words: Language) -> Blocks:
    """Each junction with its annex, and its values in every system."""
    rows = [(_label(number), each) for number, each in enumerate(junctions, 1)]
    yield Heading(words("building.junctions"), "junctions")
    yield as_table(overview(rows, Message("schedule.annex")), words)
    yield Paragraph(words("building.annexes"), "small")


def with_annexes(document: Document, reports: Iterable[Document]) -> Document:
    """The document, and after it each report, whose parts are numbered within its annex. One signature covers all."""
    blocks: list[Block] = [*document.blocks]
    said = [block for block in blocks if isinstance(block, Paragraph | Signatures)]
    for number, report in enumerate(reports, 1):
        label = _label(number)
        blocks.append(Annex(Text.of(f"{label}\u2002", report.title), report.subtitle, label))
        for block in (block for block in report.blocks if block not in said):
            if isinstance(block, Heading) and block.anchor:
                blocks.append(Heading(Text.of(f"{label}.", block.text), f"{label}-{block.anchor}", listed=False))
            else:
                blocks.append(block)
    return replace(document, blocks=blocks)


def distinct(sources: Iterable[Path]) -> list[Path]:
    """Each file once, however its path is spelt."""
    return list({source.resolve(): source for source in sources}.values())


def digests(reports: Iterable[Document]) -> Sequence[str]:
    """What tells the inputs of these reports from any others: their footers, which hold their hashes."""
    return [str(report.footer) for report in reports]


def of_several(junctions: Mapping[Path, SolvedDetail], reports: Sequence[Document], words: Language) -> Document:
    """The report of several details that no envelope sums."""
    blocks = [*unsound(junctions.values(), words), *index(junctions.values(), words)]
    sources = distinct(source for each in junctions.values() for source in each.sources)
    front = finished(
        words("building.several"), words("building.standard"), blocks, fingerprint(digests(reports)), sources, words
    )
    return with_annexes(front, reports)
