// Selecting what was drawn or placed, and deleting it.
import { set } from "../server.js";
import { marks, ui } from "../store.js";
import { camera } from "../view/camera.js";
import { typed } from "../view/drawing.js";
import { distance, holds, nearestOn } from "../view/paths.js";
import { ACCENT } from "../view/pen.js";

export const selectedRegion = () => (ui.selected?.[0] === "regions" ? marks().regions[ui.selected[1]] : undefined);

export function removeSelected() {
  set(ui.selected, null);
  ui.selected = null;
}

export const select = {
  name: "select",
  key: "v",
  icon: "M5 3l10 7-4.5 1L8 16z",
  cursor: "default",
  up(point) {
    const isNear = (points) =>
      points.some((end, i) => i && distance(nearestOn(points[i - 1], end, point), point) < 6 / camera.scale);
    const line = marks().lines.findIndex(isNear);
    const region = marks().regions.indexOf(typed().findLast(({ rings }) => holds(rings, point)));
    ui.selected = line >= 0 ? ["cad", "lines", line] : region >= 0 ? ["regions", region] : null;
  },
  press(key) {
    if (!ui.selected || !["delete", "backspace"].includes(key)) return false;
    removeSelected();
    return true;
  },
  paint(pen) {
    const style = { stroke: ACCENT, width: 2.5 };
    if (selectedRegion()) pen.area(selectedRegion().rings, style);
    if (ui.selected?.[0] === "cad") pen.lines([marks().lines[ui.selected[2]] ?? []], style);
  },
};
