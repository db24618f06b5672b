"""The dimensioned drawing of a detail, with its materials."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from coldbridge._base.arrays import Floats
from coldbridge._base.points import Point
from coldbridge.geometry.build import build_geometry
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.detail.shapes import Polygons
from coldbridge.geometry.model.model import Model
from coldbridge.reporting.figures import axonometry, dimensions, style
from coldbridge.reporting.figures.faults import mark_faults
from coldbridge.reporting.figures.framing import junction_box, junction_slices
from coldbridge.reporting.figures.keys import Entry, entries_of, material_colours
from coldbridge.reporting.figures.panel import Margins, Panel, name_plane, sheet, window_of
from coldbridge.reporting.figures.slices import Slice
from coldbridge.reporting.languages import Language, language_of

CUT = [(0, (5, 1.5, 1, 1.5))]
"""How an adiabatic face is drawn."""
_ROW = 12.0


@dataclass(frozen=True, eq=False)
class Scene:
    """A model with what all its figures share: the sections, the framing and the legend.

    Attributes:
        temperatures: Of each of the model's environments; None where it is not known yet.
        faults: The label of each point at which a check has failed, in the detail's own coordinates.
    """

    model: Model
    words: Language
    temperatures: Sequence[float | None]
    faults: Mapping[Point, str] = field(default_factory=dict)

    @cached_property
    def slices(self) -> list[Slice]:
        """Through the junction."""
        return junction_slices(self.model)

    @cached_property
    def box(self) -> Floats:
        """Round the junction."""
        return junction_box(self.model)

    @cached_property
    def view(self) -> axonometry.View:
        """A 3D model from above its first room."""
        eye = axonometry.slanted(axonometry.most_faces(self.model, self.box))
        return axonometry.view_of(self.model, self.box, np.r_[eye[:2], abs(eye[2])])

    @cached_property
    def entries(self) -> list[Entry]:
        """The legend: materials, then cavities."""
        return entries_of(self.model)

    def mark_faults(self, panel: Panel, shown: Slice | axonometry.View) -> None:
        """Mark the failed checks, projected onto a section or a view."""
        axes = np.eye(len(self.model.origin))[shown.axes] if isinstance(shown, Slice) else shown.frame[:2]
        mark_faults(panel, {label: axes @ (point - self.model.origin) for point, label in self.faults.items()})

    def name_airs(self, panel: Panel, shown: Slice, off: float = 0) -> None:
        """Write each environment's name and temperature in its air, ``off`` points farther from the solid."""
        for side, air in enumerate(self.model.environments):
            lines = [line for index, line in shown.lines.items() if self.model.sides[index] == side]
            temperature = self.temperatures[side]
            text = style.short(air.name, 90)
            text += "" if temperature is None else f"  {self.words.trimmed(temperature, 1)} °C"
            outline = shapely.multilinestrings(shapely.get_parts(lines)) if lines else shapely.MultiLineString()
            spots = panel.beside(text, outline, off=off)
            panel.label(text, spots, color=style.AIR[air.kind], style="italic", optional=True)


def scene_of(model: Model, words: Language) -> Scene:
    """The scene of a model that is not solved."""
    return Scene(model, words, [air.temperature for air in model.environments])


def drawing(detail: Detail) -> Figure:
    """A dimensioned drawing with a legend, framed on the junction. In 3D it is a view and three sections."""
    return drawing_of(scene_of(build_geometry(detail).model, language_of("en")), legend=True)


@style.styled()
def drawing_of(scene: Scene, *, box: Floats | None = None, legend: bool = False, height: float = 380) -> Figure:
    """The drawing of what lies in a box: by default the junction, of which a 3D model also gets a view."""
    plane = scene.model.layout is not None
    windows = [window_of(shown, scene.box if box is None else box) for shown in scene.slices]
    margins = [Margins(dimensions.ROOM, dimensions.ROOM, 34, 24 if plane else 38)] * len(windows)
    with_view = not plane and box is None
    if with_view:
        windows, margins = [scene.view.window, *windows], [axonometry.MARGINS, *margins]
    key = _Legend(scene)
    figure, panels = sheet(
        windows,
        margins,
        height=height if plane else min(height, 255),
        below=key.height if legend else 0,
        least=key.width if legend else 0,
    )
    if with_view:
        _view(panels.pop(0), scene)
    for panel, shown in zip(panels, scene.slices, strict=True):
        _section(panel, scene, shown)
    if legend:
        key.draw(figure)
    return figure


class _Legend:
    """The materials in columns under the drawing."""

    def __init__(self, scene: Scene) -> None:
        self.entries, words = scene.entries, scene.words
        self.heading = str(words("figure.legend"))
        self.texts = [f"{e.number}  {style.short(e.name, 150)}:  {e.conductivity(words)}" for e in self.entries]
        self.column = max(map(style.width_of, self.texts)) + 30
        self.rows = math.ceil(len(self.texts) / (style.WIDTH // self.column))
        self.width = max(math.ceil(len(self.texts) / self.rows) * self.column, style.width_of(self.heading) + 12)
        self.height = _ROW * (self.rows + 2)

    def draw(self, figure: Figure) -> None:
        axes = style.axes_at(figure, (figure.get_figwidth() * 72 - self.width) / 2, 0, self.width, self.height)
        axes.set(xlim=(-6, self.width - 6), ylim=(self.height, 0))
        axes.set_axis_off()
        axes.text(0, 0.9 * _ROW, self.heading, va="center", color=style.GREY)
        for index, (entry, text) in enumerate(zip(self.entries, self.texts, strict=True)):
            x, y = index // self.rows * self.column, (2 + index % self.rows) * _ROW
            axes.add_artist(Rectangle((x, y - 4.5), 13, 8, facecolor=entry.colour, edgecolor=style.INK, linewidth=0.35))
            axes.text(x + 17, y, text, va="center")


def _number(panel: Panel, scene: Scene, parts: Sequence[tuple[int, Polygons]]) -> None:
    groups = [
        (entry.number, shapely.union_all([part for index, part in parts if index in entry.members]))
        for entry in scene.entries
    ]
    for number, polygons in sorted(groups, key=lambda group: group[1].area):
        panel.balloon(str(number), polygons)


def _section(panel: Panel, scene: Scene, shown: Slice) -> None:
    colours = material_colours(scene.model)
    for index, part in shown.parts.items():
        panel.fill(part, colours[index])
    for index, lines in shown.lines.items():
        if boundary := scene.model.boundaries[index]:
            panel.stroke(lines, style.AIR[boundary.environment.kind], 1.0)
        else:
            panel.stroke(lines, "white", 1.0)
            panel.stroke(lines, style.INK, 0.9, linestyles=CUT)
    dimensions.dimension(panel, shown, scene.words)
    scene.mark_faults(panel, shown)
    _number(panel, scene, list(shown.parts.items()))
    scene.name_airs(panel, shown)
    panel.coordinates(shown, scene.words, far_side=True)
    name_plane(panel, shown, scene.words, above=26)


def _view(panel: Panel, scene: Scene) -> None:
    colours, view = material_colours(scene.model), scene.view
    axonometry.paint(panel, view, [colours[face.material] for face in view.faces])
    scene.mark_faults(panel, view)
    _number(panel, scene, [(face.material, face.outline) for face in view.faces])
