"""The numbers of a result, or why there is none, in the page's language."""

from typing import Any

import numpy as np
import shapely

from coldbridge._base.bounded import rounded
from coldbridge._base.errors import message_of
from coldbridge._base.messages import FilePlace
from coldbridge.analysis.bounded import Bounded, BySystem, digits
from coldbridge.analysis.records import Term
from coldbridge.analysis.result import Result
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.formats.detail.sections.top import DetailFile
from coldbridge.plugin.editor.language import said
from coldbridge.plugin.editor.worker.shapes import placed
from coldbridge.reporting.languages import language_of

_NEAR = 1e-3


def fault_of(error: BaseException, scale: float, language: str) -> dict[str, Any]:
    """An error with its line and its point. The page shows one file, so the file's name is left out."""
    places, inner = [], error
    while True:
        places.append(place := getattr(inner, "at", None))
        if not (isinstance(place, FilePlace) and hasattr(inner.__cause__, "at") and inner.__cause__):
            break
        inner = inner.__cause__
    return {
        "text": said(message_of(inner), language),
        "code": getattr(error, "code", None),
        "line": next((place.line for place in places if isinstance(place, FilePlace) and place.line), None),
        "at": _point(places[-1], scale),
    }


def _point(place: Any, scale: float) -> Any:
    return placed(place, scale) if isinstance(place, tuple) and len(place) == 2 else None


def outcome_of(result: Result, tables: DetailFile, scale: float, language: str) -> dict[str, Any]:
    """What the page shows of a result. Bounded numbers are text, rounded as the command rounds them."""
    words = language_of(language)

    def bounded(number: Bounded | None) -> list[str] | None:
        return None if number is None or not np.isfinite(number) else [*map(words.digits, digits(number))]

    linear, effective, frame = result.dimension == 2 or bool(result.repeats), result.effective, result.frame
    own = effective or result
    bridge = (own.psi if linear else own.chi) or BySystem()
    symbol, block = "ψ" if linear else "χ", result.repeats and result.repeats.thermal_break

    def headline(number: Bounded | None) -> list[str] | None:
        full = bounded(number)
        return [words.digits(rounded(number, symbol)), *full] if full and number is not None else None

    unit = "W/(m·K)" if linear else "W/K"
    if frame and frame.U_f is not None:
        symbol, unit = "U_f" if frame.panel_width else "U", "W/(m²·K)"
    others: list[tuple[str, Any, str]] = [
        ("L", own.L, "W/(m·K)" if result.dimension == 2 or (effective and linear) else "W/K"),
        ("U", result.U or (result.equivalent_layer and result.equivalent_layer.U), "W/(m²·K)"),
        ("λ_eq", block and block.conductivity, "W/(m·K)"),
        ("ψ_g", frame and frame.psi_g, "W/(m·K)"),
        ("U_w", frame and frame.U_w, "W/(m²·K)"),
    ]
    rooms = [room for room in result.environments.values() if room.kind == "internal"]
    coldest = min(rooms, key=lambda room: room.min_temperature, default=None)
    entries = _entries(result.flanks, [np.multiply(flank.at, scale) for flank in tables.flanks])
    return {
        "symbol": symbol,
        "unit": unit,
        "effective": bool(effective and effective.weights),
        "bridge": {system: headline(frame.U_f if frame else bridge[system]) for system in SYSTEMS},
        "others": [[name, shown, unit] for name, number, unit in others if (shown := bounded(number))],
        "f_rsi": result.f_rsi,
        "opaque": bool(result.opening),
        "coldest": coldest and {"temperature": coldest.min_temperature, "at": _point(coldest.coldest_point, scale)},
        "probes": dict(result.probes),
        "passed": result.passed,
        "sound": all(check.passed for name, check in result.checks.items() if name != "requirements"),
        "verdicts": [
            {"name": said(each.name, language), "quantity": each.quantity, "limit": each.limit, "passed": each.passed}
            for each in result.verdicts
        ],
        "messages": [
            {
                "failed": each.severity == "error",
                "code": each.code,
                "text": said(each.text, language),
                "at": _point(each.at, scale),
            }
            for each in result.messages
        ],
        "flanks": [
            {**_term(term, result, scale), "entry": entries.get(index)} for index, term in enumerate(result.flanks)
        ],
    }


def _entries(terms: tuple[Term, ...], points: list[Any]) -> dict[int, int]:
    """For each term the entry of ``[[flanks]]`` that lies nearest to it, and nearer than to any other."""

    def distance(term: Term, point: Any) -> float:
        lines = [shapely.LineString(ends) for own in (term.line or {}).values() for ends in own if len(point) == 2]
        to_lines = shapely.distance(shapely.Point(point), lines).min() if lines else np.inf
        return float(min(to_lines, np.linalg.norm(point - term.at)))

    return {
        int(np.argmin([distance(term, point) for term in terms])): index for index, point in enumerate(points) if terms
    }


def _term(term: Term, result: Result, scale: float) -> dict[str, Any]:
    flat = result.dimension == 2
    return {
        "kind": term.kind,
        "origin": term.origin,
        "U": term.U,
        "psi": {s: None if (own := term.psi[s]) is None else float(own) for s in SYSTEMS} if term.psi else None,
        "length": term.length and dict(term.length),
        "area": term.area and dict(term.area),
        "loss": {s: None if (own := term.loss[s]) is None else float(own) for s in SYSTEMS},
        "anchor": placed(term.at, scale),
        "line": {s: placed(own, scale) for s, own in (term.line or {}).items()} if flat else {},
        "ends": {s: _ends(term, result.flanks, s, scale) for s in term.line or {}} if flat else {},
    }


def _ends(term: Term, terms: tuple[Term, ...], system: System, scale: float) -> list[dict[str, Any]]:
    """The ends that can be dragged: not those on a cut. One that is ``shared`` moves the reference, not a length."""
    found = []
    for stretch in (term.line or {}).get(system, ()):
        for end, other in (np.array(stretch), np.array(stretch)[::-1]):
            if (length := np.linalg.norm(end - other)) < _NEAR or abs((end - term.at) @ (end - other)) < _NEAR * length:
                continue
            way = (end - other) / length
            shared = term.kind == "opening" or any(
                _goes_on(np.array(ends), end, way)
                for each in terms
                if each is not term and "floor" not in (each.kind, term.kind)
                for ends in (each.line or {}).get(system, ())
            )
            found.append({"at": placed(end, scale), "way": way.tolist(), "shared": bool(shared)})
    return found


def _goes_on(ends: Any, end: Any, way: Any) -> bool:
    """Whether a stretch runs on in the same direction from where another ends."""
    along = (ends - end) @ way
    return bool(abs(along.min()) < _NEAR and np.ptp(along) > 0.999 * np.linalg.norm(ends[1] - ends[0]))
