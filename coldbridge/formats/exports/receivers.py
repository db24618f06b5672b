"""The bridges of an envelope in the forms of other programs. docs/buildings.md has the source of each form."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.version import version
from coldbridge.formats.tables.writing import Lines

Working = Mapping[str, Any]

SAP_CODES = [f"{letter}{n}" for letter, last in (("E", 25), ("P", 8), ("R", 11)) for n in range(1, last + 1)]
_FHS_LONGEST, _FHS_GREATEST_CHI = 10_000, 2

_PHPP_GROUPS = {"15": 15, "16": 16, "17": 17, "ambient": 15, "perimeter": 16, "floor-slab": 17}
_PHPP_FIELDS = ("Description", "Group", "Quantity", "Length, m", "ψ, W/(m·K)", "f_Rsi")
_PHPP_COLUMNS = {"PHPP 9": "LMPRXZ", "PHPP 10": "LMNPVX"}

_TBD_BENT = [
    *("rimjoist", "parapet", "roof", "ceiling", "spandrel", "corner", "balcony", "balconysill", "party", "grade"),
    *(opening + side for opening in ("", "door", "skylight") for side in ("head", "sill", "jamb")),
]
_TBD_EDGES = {
    *(edge + bend for edge in _TBD_BENT for bend in ("", "concave", "convex")),
    *("fenestration", "door", "skylight", "joint", "transition"),
}
_TBD_CODES = {
    "head": "E1 E2",
    "sill": "E3",
    "jamb": "E4",
    "grade": "E5 E22",
    "rimjoist": "E6 E7",
    "balcony": "E8 E9 E23",
    "roof": "E10 E11 E12 E13 E14",
    "parapet": "E15",
    "cornerconvex": "E16",
    "cornerconcave": "E17",
    "party": "E18 E25",
    "skylighthead": "R1",
    "skylightsill": "R2",
    "skylightjamb": "R3",
}
_TBD_NEEDS = (
    ("fenestration", "head sill jamb"),
    ("corner", "cornerconcave cornerconvex"),
    ("parapet", "roof", "parapetconcave parapetconvex"),
    *((edge,) for edge in ("party", "grade", "balcony", "rimjoist")),
)
"""A set is complete if, of each row, it has all the edges of one entry."""


@dataclass(frozen=True)
class Form:
    """What is to be written, as JSON ``data`` or as ``sheets`` by their names, and what its user must know."""

    data: Any = None
    sheets: Mapping[str, Lines] = field(default_factory=dict)
    notes: Sequence[str] = ()


def bridges_of(envelope: Working) -> list[Working]:
    """Its lines and points. Each has a name, which no other has."""
    named: dict[str, Working] = {}
    for number, item in enumerate((item for item in envelope["items"] if item["kind"] != "area"), 1):
        name = stem = str(item["name"]).strip() or f"{item['kind']} {number}"
        for count in range(2, len(named) + 2):
            name = f"{stem} ({count})" if name in named else name
        named[name] = {**item, "name": name}
    return list(named.values())


def _short(number: float | None) -> float | None:
    """Without the digits that only the arithmetic has made."""
    return None if number is None else float(f"{number:.6g}") + 0.0


def _names(items: Sequence[Working]) -> str:
    return Joined((item["name"] for item in items), ", ")


def table(envelopes: Sequence[Working]) -> Form:
    """A row for each bridge."""
    header = "envelope dimensions name kind code group detail value lower upper unit quantity H share f_rsi checks"
    lines: list[list[Any]] = [[*header.split()]]
    for envelope in envelopes:
        for item in bridges_of(envelope):
            failed = item["failed"]
            lines.append(
                [
                    *(envelope[key] for key in ("name", "dimensions")),
                    *(item[key] for key in ("name", "kind", "code", "group", "detail", "value", "lower", "upper")),
                    "W/(m·K)" if item["kind"] == "line" else "W/K",
                    _short(item["quantity"]),
                    *(item[key] for key in ("H", "share", "f_rsi")),
                    "given" if failed is None else f"FAILED: {', '.join(failed)}" if failed else "passed",
                ]
            )
    return Form(sheets={"Thermal bridges": lines})


def phpp(envelope: Working) -> Form:
    """A sheet for each version, with its values in the columns that they have on the sheet Areas."""
    bridges = bridges_of(envelope)
    windows = [item for item in bridges if item["_at_opening"] and item["group"] is None]
    others = [item for item in bridges if item not in windows]
    rows = []
    for item in others:
        group = _PHPP_GROUPS.get(str(item["group"] or (16 if item["_on_ground"] else 15)).casefold())
        if group is None:
            raise InputError(Message("export.phpp_group", name=item["name"], group=item["group"]))
        count, length = (1, item["quantity"]) if item["kind"] == "line" else (item["quantity"], 1)
        rows.append([item["name"], group, *map(_short, (count, length, item["value"], item["f_rsi"]))])
    sheets: dict[str, Lines] = {}
    for title, columns in _PHPP_COLUMNS.items():
        letters = [chr(code) for code in range(ord("A"), ord(columns[-1]) + 1)]
        placed = (dict(zip(columns, row, strict=True)) for row in (_PHPP_FIELDS, *rows))
        sheets[title] = [[row.get(letter) for letter in letters] for row in placed]
    notes = [Message("export.phpp_paste")]
    if ungrouped := [item for item in others if item["group"] is None]:
        notes.append(Message("export.phpp_ungrouped", names=_names(ungrouped)))
    if windows:
        listed = ([item["name"], *(_short(item[key]) for key in ("quantity", "value", "f_rsi"))] for item in windows)
        sheets["Windows"] = [["Description", "Length, m", "ψ_install, W/(m·K)", "f_Rsi"], *listed]
        notes.append(Message("export.phpp_windows", names=_names(windows), H=sum(item["H"] for item in windows)))
    return Form(sheets=sheets, notes=notes)


def hem(envelope: Working, *, fhs: bool = False) -> Form:
    """``ThermalBridging`` of a zone: for the core, which refuses a junction's type, or the wrapper, which needs it."""
    bridges, notes = (
        bridges_of(envelope),
        [Message("export.hem_paste", system=envelope["dimensions"].replace("_", " "))],
    )
    entries: dict[str, Any] = {}
    for item in bridges:
        name = item["name"]
        if item["kind"] == "line":
            entry = {"type": "ThermalBridgeLinear", "linear_thermal_transmittance": _short(item["value"])}
            entries[name] = entry | {"length": _short(item["quantity"])} | (_fhs_line(item) if fhs else {})
            continue
        if fhs and not 0 <= item["value"] <= _FHS_GREATEST_CHI:
            raise InputError(Message("export.fhs_chi", name=name, chi=item["value"], most=_FHS_GREATEST_CHI))
        # It has no count, so like points go in together, in as few parts as its range allows.
        parts = max(math.ceil(item["H"] / _FHS_GREATEST_CHI), 1) if fhs else 1
        if parts > 1000:
            raise InputError(Message("export.fhs_points", name=name, H=item["H"]))
        for part in range(1, parts + 1):
            key = name if parts == 1 else f"{name} [{part}/{parts}]"
            entries[key] = {"type": "ThermalBridgePoint", "heat_transfer_coeff": _short(item["H"] / parts)}
    floors = [item for item in bridges if item["_on_ground"] or (item["code"] or "").upper() in ("E5", "E19", "E22")]
    if floors:
        notes.append(Message("export.hem_ground", names=_names(floors)))
    return Form({"ThermalBridging": entries}, notes=notes)


def _fhs_line(item: Working) -> dict[str, str]:
    if (code := (item["code"] or "").upper()) not in SAP_CODES:
        raise InputError(Message("export.fhs_code", name=item["name"]))
    if item["quantity"] > _FHS_LONGEST:
        raise InputError(Message("export.fhs_length", name=item["name"], length=item["quantity"], most=_FHS_LONGEST))
    return {"junction_type": code}


def tbd(envelope: Working) -> Form:
    """One set of ψ by type of edge, and the χ. TBD finds the lengths in its own model."""
    bridges, name = bridges_of(envelope), str(envelope["name"]).strip() or "coldbridge"
    edges: dict[str, list[Working]] = {}
    for item in (item for item in bridges if item["kind"] == "line"):
        edges.setdefault(_tbd_edge(item), []).append(item)
    system = envelope["dimensions"].replace("_", " ")
    data: dict[str, Any] = {"description": f"{name}, in {system} dimensions. From coldbridge {version()}."}
    notes = [Message("export.tbd_dimensions", system=system)]
    if edges:
        means = {edge: sum(i["H"] for i in its) / sum(i["quantity"] for i in its) for edge, its in edges.items()}
        data["psis"] = [{"id": name, **{edge: _short(psi) for edge, psi in means.items()}}]
        shared = ((edge, items) for edge, items in edges.items() if len(items) > 1)
        notes += [Message("export.tbd_mean", edge=edge, names=_names(items)) for edge, items in shared]
    if points := [item for item in bridges if item["kind"] == "point"]:
        data["khis"] = [{"id": item["name"], "point": _short(item["value"])} for item in points]
        notes.append(Message("export.tbd_points"))
    if edges and (missing := list(_tbd_missing(edges))):
        notes.append(Message("export.tbd_incomplete", edges=", ".join(missing)))
    elif edges:
        data["building"] = {"psi": name}
    return Form(data, notes=notes)


def _tbd_edge(item: Working) -> str:
    code = item["code"] or ""
    edge = next((edge for edge, codes in _TBD_CODES.items() if code.upper() in codes.split()), code.lower())
    if edge not in _TBD_EDGES:
        raise InputError(Message("export.tbd_code", name=item["name"]))
    return edge


def _tbd_missing(edges: Mapping[str, object]) -> Iterator[str]:
    for choices in _TBD_NEEDS:
        lacking = [[edge for edge in choice.split() if edge not in edges] for choice in choices]
        begun = (rest for rest, choice in zip(lacking, choices, strict=True) if len(rest) < len(choice.split()))
        yield from min(begun, key=len, default=lacking[0])
