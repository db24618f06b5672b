"""What else follows from L: sensitivities, the U_f of a frame, and the conductivity of a bridged layer."""

import math
from collections.abc import Sequence

import numpy as np

from coldbridge._base.errors import InputError
from coldbridge.analysis.bounded import Bounded, combine, exactly
from coldbridge.analysis.records import CavityPiece, EquivalentLayer, FrameValue, Sensitivity, Term
from coldbridge.analysis.subtraction import Slopes, Subtraction
from coldbridge.geometry.build import Built
from coldbridge.geometry.cuts import overrides
from coldbridge.geometry.extend import panel_of
from coldbridge.geometry.fills import Material
from coldbridge.geometry.model import Model
from coldbridge.geometry.options import SYSTEMS, System
from coldbridge.geometry.skin import NEAR
from coldbridge.standards import iso10211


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


def cavity_pieces(model: Model) -> tuple[CavityPiece, ...]:
    """Each piece of each cavity, as a result lists it."""
    return tuple(
        CavityPiece(p.material.name, p.cavity.cavity, model.place(p.at), p.depth, p.width, p.material.conductivity)
        for p in model.cavities
    )


def frame_value(built: Built, coupling: Bounded | None) -> FrameValue:
    """U_f to ISO 10077-2. The panel is the longest flank, and the frame all that lies beyond its visible width."""
    panel = panel_of(built.cuts)
    if panel is None or coupling is None or math.isinf(coupling.upper):
        raise InputError("U_f needs a panel that is cut square, with a room on one side and the outside on the other.")
    given = overrides(built.model, built.cuts)
    u, visible = given.u(panel), given.lengths(panel).get("internal", panel.shape_length)
    width = float(np.max((built.model.mesh.points - panel.middle) @ panel.inward)) - visible
    if width < NEAR:
        raise InputError(f"No frame lies behind the panel cut at {built.model.show(panel.middle)}. Draw the frame.")
    value = combine((1 / width, coupling), (-visible / width, exactly(u)))
    return FrameValue(value, round(width, 9), u, round(visible, 9))


def equivalent_layer(model: Model, layer: Material, coupling: Bounded | None, terms: Sequence[Term]) -> EquivalentLayer:
    """The U of a flat element with a repeating bridge, and formula 2 or 3 for the layer that the bridge crosses."""
    planes = [term for term in terms if term.kind == "plane"]
    inner, outer = (sum((t.area or t.length or {}).get(system) or 0.0 for t in planes) for system in SYSTEMS[1:])
    if coupling is None or not inner or not math.isclose(inner, outer) or len({term.layers for term in planes}) > 1:
        raise InputError(
            "A bridged_layer needs a flat element between a room and the outside. Cut it midway between its bridges, "
            "or through a bridge on a plane of symmetry."
        )
    layers = planes[0].layers
    thickness = sum(each.thickness for each in layers if each.material == layer.name)
    if not thickness:
        names = ", ".join(f'"{each.material}"' for each in layers)
        raise InputError(f'The bridged_layer "{layer.name}" is not on the cut. Name one of {names}.')
    others = sum(each.thickness / each.conductivity for each in layers if each.material != layer.name)
    others += sum(planes[0].resistances or ())
    u = combine((1 / inner, coupling))
    if u * others >= 1:
        return EquivalentLayer(layer.name, thickness, u, None, False)
    conductivity = iso10211.equivalent_conductivity(thickness, u=u, other_resistance=others)
    bridges = [m.conductivity for m in model.materials if m.name not in {each.material for each in layers}]
    permitted = conductivity <= iso10211.LAYER_RATIO * min([layer.conductivity, *bridges])
    return EquivalentLayer(layer.name, thickness, u, conductivity, permitted)
