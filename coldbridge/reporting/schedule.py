"""The thermal bridges of an envelope, and the values of several details, as tables and lines for any medium."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from coldbridge._base.bounded import Bounded, digits, rounded
from coldbridge._base.messages import Figures, Joined, Message, parts_of
from coldbridge.constructions.dimensions import SYSTEMS
from coldbridge.formats.detail.envelopes.solved import SolvedDetail
from coldbridge.reporting.cells import Grid, figure

Working = Mapping[str, Any]
SYSTEM_NAMES = {
    "internal": Message("working.internal"),
    "overall_internal": Message("working.overall_internal"),
    "external": Message("working.external"),
}
_UNNAMED = {"area": Message("working.area"), "line": Message("working.line"), "point": Message("working.point")}
_SYMBOLS = {"line": ("ψ", "W/(m·K)", " m"), "point": ("χ", "W/K", " ×")}


def with_bounds(number: Mapping[str, float], decimals: int) -> tuple[str, str, str]:
    """A sum as text, and its bounds rounded outwards."""
    scale = 10**decimals
    lower, upper = math.floor(number["lower"] * scale) / scale, math.ceil(number["upper"] * scale) / scale
    return f"{number['value']:z.{decimals}f}", f"{lower:z.{decimals}f}", f"{upper:z.{decimals}f}"


def _sum(number: Mapping[str, float], decimals: int) -> Figures:
    value, lower, upper = with_bounds(number, decimals)
    return Figures(value if number["lower"] == number["upper"] else f"{value} [{lower}, {upper}]")


def _outcome(failed: Sequence[str] | None) -> str:
    if failed is None:
        return ""
    if list(failed) == ["requirements"]:
        return Message("schedule.row_missed")
    return Message("schedule.row_failed") if failed else Message("schedule.row_passed")


def _filled(columns: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]]) -> Grid:
    """A table without the columns that no row has anything in."""
    kept = [index for index in range(len(columns)) if any(row[index] for row in rows)]
    return Grid(
        [columns[i][0] for i in kept], "".join(columns[i][1] for i in kept), [[row[i] for i in kept] for row in rows]
    )


def _areas(items: Sequence[Working]) -> Grid:
    header = [Figures("b"), Figures("U, W/(m²K)"), Message("working.area_heading"), Figures("H, W/K")]
    weighted = any(item["b"] != 1 for item in items)
    rows = [
        [
            item["name"] or _UNNAMED["area"],
            figure(item["b"], ".3g") if weighted else "",
            figure(item["value"], ".4g"),
            figure(item["quantity"], "g"),
            figure(item["H"]),
        ]
        for item in items
    ]
    return _filled([(Message("working.item"), "l"), *((text, "r") for text in header)], rows)


def _bridge_row(item: Working, namesakes: Sequence[Working]) -> list[str]:
    symbol, _, amount = _SYMBOLS[item["kind"]]
    value, exact = item["value"], item["lower"] == item["upper"]
    shown = rounded(value, symbol)
    ambiguous = "annex" not in item and len({each.get("detail") for each in namesakes}) > 1
    return [
        item.get("annex", ""),
        item["name"] or _UNNAMED[item["kind"]],
        (item["detail"] or "") if ambiguous else "",
        item.get("code") or "",
        item.get("group") or "",
        Figures(f"{value:.4g}" if exact and float(shown) != value else shown),
        "" if exact else Figures(f"[{', '.join(digits(Bounded(value, item['lower'], item['upper']))[1:])}]"),
        Figures(f"{item['quantity']:g}{amount}"),
        figure(item["H"], "z.3f"),
        figure(item["share"], "z.0%"),
        figure(item.get("f_rsi")),
        _outcome(item.get("failed")),
    ]


def miscounts(envelope: Working) -> list[str]:
    """What its check says of areas and details that disagree."""
    parts = parts_of((envelope.get("check") or {}).get("message", ""))
    return [part for part in parts if getattr(part, "code", "") == "schedule.miscounted"]


def envelope_blocks(envelope: Working) -> Iterator[Grid | str]:
    """The areas, the schedule of bridges, and their sums."""
    sound = envelope.get("sound", True)
    if areas := [item for item in envelope["items"] if item["kind"] == "area"]:
        yield _areas(areas)
    if bridges := [item for item in envelope["items"] if item["kind"] != "area"]:
        columns = [
            (Message("schedule.annex"), "l"),
            (Message("schedule.junction"), "l"),
            (Message("schedule.file"), "l"),
            (Message("schedule.code"), "l"),
            (Message("schedule.group"), "l"),
            (Message("schedule.value"), "r"),
            (Message("schedule.bounds"), "r"),
            (Message("working.amount"), "r"),
            (Figures("H, W/K"), "r"),
            (Message("schedule.share"), "r"),
            (Figures("f_Rsi"), "r"),
            (Message("schedule.checks"), "l"),
        ]
        by_name: dict[str, list[Working]] = {}
        for item in bridges:
            by_name.setdefault(item["name"], []).append(item)
        yield _filled(columns, [_bridge_row(item, by_name[item["name"]]) for item in bridges])
        mixed = min(item["H"] for item in bridges) < 0 < max(item["H"] for item in bridges)
        yield Joined([Message("schedule.units"), Message("schedule.mixed_signs") if mixed else ""])
        yield Message("schedule.sum" if sound else "schedule.unsound_sum", H=_sum(envelope["H_TB"], 3))
        if envelope["H_TB_per_area"] and sound:
            yield Message("schedule.per_area", u=_sum(envelope["H_TB_per_area"], 4), area=envelope["area"])
        if envelope.get("f_rsi") is not None:
            yield Message("schedule.coldest", f_rsi=envelope["f_rsi"], junction=envelope["coldest_junction"])
    total = Figures(f"H_D = {envelope['H_D']:.2f} W/K")
    yield total if sound and not miscounts(envelope) else Message("schedule.unsound_total", total=total)


def overview(details: Sequence[tuple[str, SolvedDetail | None]], heading: str) -> Grid:
    """A row for each detail, led by its label: the effective ψ or χ in each system. None is one that is not solved."""
    columns = [(heading, "l"), (Message("schedule.junction"), "l")]
    columns += [(SYSTEM_NAMES[system], "r") for system in SYSTEMS]
    columns += [(Message("schedule.within"), "r"), (Message("working.unit"), "l"), (Figures("f_Rsi"), "r")]
    rows = []
    for label, solved in details:
        if solved is None:
            rows.append([label, *[""] * (len(columns) - 1), Message("schedule.row_unsolved")])
            continue
        (symbol, unit, _), values = _SYMBOLS[solved.kind], [solved.values[system] for system in SYSTEMS]
        errors = [max(each.upper - each, each - each.lower) for each in values if each is not None]
        rows.append(
            [
                label,
                solved.name,
                *(Figures("–" if each is None else rounded(each, symbol)) for each in values),
                Figures(f"±{math.ceil(max(errors) * 1e4) / 1e4:.4f}") if errors else "",
                Figures(f"{symbol}, {unit}") if errors else "",
                figure(solved.f_rsi),
                _outcome(list(solved.failed)),
            ]
        )
    return _filled([*columns, (Message("schedule.checks"), "l")], rows)
