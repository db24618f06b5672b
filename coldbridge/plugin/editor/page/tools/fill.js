// Filling faces by a click, or by a stroke across them.
import { toast } from "../dialogs.js";
import { act } from "../server.js";
import { parts, ui } from "../store.js";
import { colourOf, nameOf } from "../view/colours.js";
import { typed } from "../view/drawing.js";
import { holds, tidy } from "../view/paths.js";
import { ACCENT } from "../view/pen.js";
import { t } from "../words.js";

function faceAt(point) {
  return (
    typed().findLast(({ rings }) => holds(rings, point))?.rings ?? parts.faces?.find((rings) => holds(rings, point))
  );
}

export const fill = {
  name: "fill",
  key: "b",
  icon: "M8 2l7 7-6 6-6-6 5.5-5.5M3 9h12M17 13c-2 3-1 4 0 4s2-1 0-4",
  /** @type {number[][]} */
  points: [],
  hint() {
    if (ui.fill === undefined) return t("hint.no_fill");
    return ui.fill === null ? t("hint.erase") : t("hint.fill", { name: nameOf(ui.fill) });
  },
  down(point) {
    this.points = [tidy(point)];
  },
  drag(point) {
    this.points.push(tidy(point));
  },
  up(point, { shift }) {
    const stroke = this.points.length ? this.points.splice(0) : [tidy(point)];
    if (ui.fill === undefined) toast(t("hint.no_fill"));
    else act({ do: "fill", fill: ui.fill, stroke, keep: shift });
  },
  paint(pen, point) {
    const colour = ui.fill ? colourOf({ fill: ui.fill }) : "white";
    for (const rings of new Set([...this.points, point].filter(Boolean).map(faceAt))) {
      if (rings) pen.area(rings, { fill: colour, alpha: 0.45 });
      if (rings) pen.area(rings, { stroke: ACCENT, width: 1.5 });
    }
    pen.lines([[...this.points]], { stroke: ACCENT, width: 2 });
  },
};
