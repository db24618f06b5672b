"""The numbers, letters and colours of a model's materials and boundaries, the same in every kind of picture."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from coldbridge.constructions.materials import Material
from coldbridge.geometry.model.model import Model
from coldbridge.reporting.figures import style
from coldbridge.reporting.languages import Language

_SURFACES = {
    "internal": ("#d62f2f", "#f08a00", "#c2409a", "#7a1f1f", "#ff8f8f"),
    "unheated": ("#b59b00", "#6b8e23", "#6b5500"),
    "external": ("#1f5fa8", "#00a3c4", "#6a4fc4"),
}


@dataclass(frozen=True)
class Entry:
    """One line of the legend: a material, or all pieces of one cavity. ``members`` index the model's materials."""

    number: int
    name: str
    colour: str
    members: Mapping[int, Material]

    def conductivity(self, words: Language) -> str:
        """Its λ, or the range of its pieces'."""
        values = [material.conductivity for material in self.members.values()]
        if len(values) == 1:
            return words.general(values[0], 5)
        return f"{words.significant(min(values))} – {words.significant(max(values))}"


def entries_of(model: Model) -> list[Entry]:
    """The legend: materials, then cavities."""
    materials, pieces = model.materials, model.cavities
    solids = materials[: len(materials) - len(pieces)]
    soil = getattr(model.detail.ground, "soil", None)
    shades = iter(style.shades_of([material.conductivity for material in solids if material != soil]))
    entries = [
        Entry(index + 1, material.name, style.SOIL if material == soil else next(shades), {index: material})
        for index, material in enumerate(solids)
    ]
    for count, cavity in enumerate(dict.fromkeys(piece.cavity for piece in pieces)):
        own = {at: materials[at] for at, piece in enumerate(pieces, len(solids)) if piece.cavity == cavity}
        entries.append(Entry(len(entries) + 1, cavity.name, style.CAVITIES[count % len(style.CAVITIES)], own))
    return entries


def material_colours(model: Model) -> list[str]:
    """The colour of each of a model's materials."""
    found = {index: entry.colour for entry in entries_of(model) for index in entry.members}
    return [found[index] for index in range(len(found))]


def boundary_keys(model: Model) -> dict[int, tuple[str, str]]:
    """A letter and a colour for each of the model's boundaries that sees air, those of the warmest rooms first."""
    found = {index: boundary for index, boundary in enumerate(model.boundaries) if boundary}
    keys, used = {}, Counter[str]()
    for count, index in enumerate(sorted(found, key=lambda index: (model.sides[index], found[index].resistance))):
        kind = found[index].environment.kind
        letter = chr(ord("A") + count % 26) + str(count // 26 or "")
        keys[index] = letter, _SURFACES[kind][used[kind] % len(_SURFACES[kind])]
        used[kind] += 1
    return keys


def paler(colour: str, white: float) -> str:
    """A colour with a share of white in it."""
    return "#" + "".join(f"{round((1 - white) * int(colour[at : at + 2], 16) + 255 * white):02x}" for at in (1, 3, 5))
