"""The measuring line of a result, read from its JSON, so that a saved result shows what a fresh one does."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from coldbridge._base.arrays import Floats
from coldbridge.constructions.dimensions import SYSTEMS, System

Data = Mapping[str, Any]
"""``Result.to_dict()``, or a part of it."""
TOUCHING = 1e-4
"""Stretches that are nearer than this, in m, have no gap between them."""


@dataclass(frozen=True, eq=False)
class Element:
    """A term with its number, which is the same in the terminal, the report and the views.

    Attributes:
        weight: With which it enters the leading ψ or χ. None if it belongs only to the ψ of another pair.
        lines: (n, 2, d) the ends of its stretches in each system. Older saved results have none.
    """

    number: int
    term: Data
    weight: float | None
    lines: Mapping[System, Floats]

    @property
    def name(self) -> str:
        """As ``"F1"``."""
        return f"F{self.number}"

    def loss(self, system: System) -> float | None:
        """What it takes from the leading value."""
        loss = self.term["loss"][system]
        return None if loss is None or self.weight is None else self.weight * float(loss["value"])

    def product(self, system: System) -> str:
        """Its U and its length, and its weight if it has one."""
        weight = "" if self.weight in (1, None) else f"{self.weight:.3f} × "
        return f"{weight}{self.term['U']:.4f} × {self.term['length'][system]:.3f} m"

    @property
    def span(self) -> Floats:
        """(2, d) from end to end, over its gaps."""
        line = next((self.lines[s] for s in ("overall_internal", *SYSTEMS) if s in self.lines), None)
        return np.array([self.term["at"]] * 2) if line is None else np.array([line[0, 0], line[-1, 1]])

    def turned(self) -> "Element":
        """With its lines running the other way."""
        return replace(self, lines={system: line[::-1, ::-1] for system, line in self.lines.items()})

    def seen_in(self, frame: Floats, origin: Floats) -> "Element":
        """In the coordinates of a plane, whose two axes are the rows of ``frame``."""
        lines = {system: line @ frame.T - origin for system, line in self.lines.items()}
        return replace(self, term={**self.term, "at": frame @ self.term["at"] - origin}, lines=lines)

    def longest(self, system: System) -> Floats:
        """(2, d) the stretch on which its label stands."""
        line = self.lines[system]
        return np.asarray(line[np.linalg.norm(line[:, 1] - line[:, 0], axis=1).argmax()])

    def gaps(self) -> Iterator[Floats]:
        """The ends of what internal lengths leave out of it: the floors and partitions."""
        if "internal" in self.lines and "overall_internal" in self.lines:
            start, end = self.span
            way = (end - start) / (np.linalg.norm(end - start) or 1.0)
            for gap in np.vstack([start, *self.lines["internal"], end]).reshape(-1, 2, len(start)):
                if (gap[1] - gap[0]) @ way > TOUCHING:
                    yield gap

    def away(self, system: System) -> Floats:
        """The unit vector from the element into the air beside its line, or zeros if its lines do not tell."""
        start, end = self.span
        way = (end - start) / (np.linalg.norm(end - start) or 1.0)
        if self.term["kind"] == "floor":
            inward = np.eye(len(start))[-1]
        else:
            outer = self.lines["external"][0, 0] if "external" in self.lines else np.array(self.term["at"])
            inward = start - outer if np.linalg.norm(start - outer) > TOUCHING else np.array(self.term["at"]) - outer
        inward = inward - (inward @ way) * way
        return np.asarray(inward / max(float(np.linalg.norm(inward)), 1e-9) * (-1 if system == "external" else 1))


def is_weighted(result: Data) -> bool:
    """Whether another path than the direct one counts, so that the effective values lead."""
    return bool((result.get("effective") or {}).get("weights"))


def weight_of(result: Data, between: Sequence[str]) -> float | None:
    """The share of a heated room's difference to the outside that lies across a path. None if that does not count."""
    warm, cold = (result["environments"][name] for name in between)
    if warm["kind"] != "internal" or cold["kind"] == "internal":
        return None
    if not is_weighted(result) or between[1] not in result["effective"]["weights"]:
        return 1.0 if cold["kind"] == "external" else None
    airs = result["environments"].values()
    outside = min((air["temperature"] for air in airs if air["kind"] == "external"), default=0.0)
    return float((warm["temperature"] - cold["temperature"]) / (warm["temperature"] - outside))


def elements_of(result: Data) -> list[Element]:
    """The terms to the outside, and then those of the other pairs."""
    terms = [*result["flanks"], *(t for pair in result["pairs"] for t in pair["flanks"] if t not in result["flanks"])]
    elements = []
    for number, term in enumerate(terms, 1):
        lines = {system: np.array(line, dtype=float) for system, line in (term.get("line") or {}).items() if line}
        elements.append(Element(number, term, weight_of(result, term["between"]), lines))
    return elements


def in_order(elements: Sequence[Element]) -> list[Element]:
    """As they follow each other along the boundary, from the top or else from the left, each turned that way."""

    def apart(first: Element, second: Element) -> float:
        return float(np.linalg.norm(first.span[1] - second.span[0]))

    def walk(first: Element) -> list[Element]:
        chain = [first]
        while left := [each for each in both if each.number not in {done.number for done in chain}]:
            chain.append(min(left, key=lambda each: apart(chain[-1], each)))
        return chain

    def cost(chain: list[Element]) -> tuple[float, ...]:
        start = chain[0].span[0].round(6)
        return round(sum(apart(*pair) for pair in pairwise(chain)), 6), -start[-1], *start

    both = [each for element in elements for each in (element, element.turned())]
    return min(map(walk, both), key=cost, default=[])


def leading(result: Data) -> tuple[float | None, Data]:
    """The L that the leading ψ or χ starts from, for each metre of a bay, and that ψ or χ in each system."""
    source = result["effective"] if is_weighted(result) else result
    key = "psi" if result["dimension"] == 2 or result.get("repeats") else "chi"
    coupling = source["L"] and source["L"]["value"]
    width = (result.get("repeats") or {}).get("width", 1.0)
    return None if coupling is None else coupling / width, source[key] or dict.fromkeys(SYSTEMS)
