"""What else follows from L: sensitivities, the cavities, and the conductivity of a bridged layer."""

import math
from collections.abc import Sequence

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.analysis.bounded import Bounded
from coldbridge.analysis.records import CavityPiece, EquivalentLayer, Sensitivity, Term
from coldbridge.analysis.steady_state import SteadyState
from coldbridge.analysis.subtraction import Subtraction, divided
from coldbridge.analysis.transmittance import Slopes
from coldbridge.constructions.dimensions import SYSTEMS, System
from coldbridge.constructions.materials import Material
from coldbridge.geometry.model.model import Model
from coldbridge.standards import iso10211
from coldbridge.standards.iso6946 import ventilated_share


def sensitivities(
    model: Model, slopes: Slopes, subtraction: Subtraction, terms: Sequence[Term]
) -> dict[str, Sensitivity]:
    """∂L/∂λ and ∂ψ/∂λ of each material, the one whose relative change matters most to L first."""
    own = [(term, each) for term, each in zip(subtraction.terms, subtraction.slopes, strict=False) if term in terms]

    def of_psi(name: str, system: System) -> float | None:
        lengths = [(term.length or {}).get(system) for term, _ in own]
        if not subtraction.terms or None in lengths:
            return None
        return slopes[name] - sum(
            (size or 0) * each.get(name, 0.0) for size, (_, each) in zip(lengths, own, strict=True)
        )

    ordered = sorted(model.materials, key=lambda material: -material.conductivity * slopes[material.name])
    return {
        material.name: Sensitivity(
            material.conductivity,
            slopes[material.name],
            {system: of_psi(material.name, system) for system in SYSTEMS} if model.layout else None,
        )
        for material in ordered
    }


def plane_u(steady: SteadyState, coupling: Bounded | None, subtraction: Subtraction, width: float) -> Bounded | None:
    """The U of a model that is one plane element of this ``width``, whatever air lies on its sides."""
    if coupling is None and len(steady.model.environments) == 2:
        coupling = steady.coupling(0, 1)
    if subtraction.extent is None or coupling is None or math.isinf(coupling.upper):
        return None
    return divided(coupling, subtraction.extent * width) if subtraction.bay is None else subtraction.bay


def cavity_pieces(model: Model) -> tuple[CavityPiece, ...]:
    """Each piece of each cavity, as a result lists it."""
    return tuple(
        CavityPiece(
            p.material.name,
            p.cavity.cavity,
            model.place(p.at),
            p.depth,
            p.width,
            p.material.conductivity,
            tuple(round(c, 6) + 0.0 for c in p.direction.tolist()),
            p.origin,
            p.cavity.slightly_ventilated if p.cavity.openings is None else ventilated_share(p.cavity.openings) > 0,
        )
        for p in model.cavities
    )


def equivalent_layer(model: Model, layer: Material, coupling: Bounded | None, terms: Sequence[Term]) -> EquivalentLayer:
    """The U of a flat element with a repeating bridge, and formula 2 or 3 for the layer that the bridge crosses."""
    planes = [term for term in terms if term.kind == "plane"]
    inner, outer = (sum((t.area or t.length or {}).get(system) or 0.0 for t in planes) for system in SYSTEMS[1:])
    if coupling is None or not inner or not math.isclose(inner, outer) or len({term.layers for term in planes}) > 1:
        raise InputError(Message("solve.bridged_layer_not_flat"))
    layers = planes[0].layers
    thickness = sum(each.thickness for each in layers if each.material == layer.name)
    if not thickness:
        names = ", ".join(f'"{each.material}"' for each in layers)
        raise InputError(Message("solve.bridged_layer_not_cut", name=layer.name, names=names))
    others = sum(each.thickness / each.conductivity for each in layers if each.material != layer.name)
    others += sum(planes[0].resistances or ())
    u = divided(coupling, inner)
    if u * others >= 1:
        return EquivalentLayer(layer.name, thickness, u, None, False)
    conductivity = iso10211.equivalent_conductivity(thickness, u=u, other_resistance=others)
    bridges = [m.conductivity for m in model.materials if m.name not in {each.material for each in layers}]
    permitted = conductivity <= iso10211.LAYER_RATIO * min([layer.conductivity, *bridges])
    return EquivalentLayer(layer.name, thickness, u, conductivity, permitted)
