// The tools, and which one is in hand.
//
// A tool has a `name`, a `key` and an `icon`, and may have: `down`, `drag` and `up` for the pointer (without the first
// two, dragging pans), `press` for a key, `size` for typed numbers, `paint` for its preview, `points` that it has
// collected so far, and `offered`.
import { button, icon } from "../controls.js";
import { parts, ui, update } from "../store.js";
import { t } from "../words.js";
import { fill } from "./fill.js";
import { ground, opening, probe, reference, symmetry } from "./marking.js";
import { select } from "./select.js";
import { line, polygon, rectangle } from "./shapes.js";
import { crop, scale } from "./sheet.js";

/** @type {any[]} */
const TOOLS = [select, crop, scale, fill, rectangle, polygon, line, probe, symmetry, ground, opening, reference];

export function offered() {
  const canDraw = parts.document.text.trim() && !parts.picture;
  return canDraw ? TOOLS.filter((each) => each.offered?.() ?? true) : [];
}

export const tool = () => TOOLS.find((each) => each.name === ui.tool);

/** Take up a tool while the page is being drawn. With null, only put down one that is no longer offered. */
export function settleTool(name) {
  if (name) ui.tool = name;
  if (!offered().includes(tool())) ui.tool = "select";
}

export function choose(name, more = {}) {
  tool().points?.splice(0);
  update({ tool: name, selected: null, ...more });
}

export function toolbar() {
  return offered().map(({ name, key, icon: path }) =>
    button([icon(path), t(`tool.${name}`)], () => choose(name), {
      id: `tool-${name}`,
      title: `${t(`tool.${name}`)} (${key.toUpperCase()})`,
      "aria-pressed": name === ui.tool,
    }),
  );
}

export function hint() {
  if (!offered().length) return parts.picture ? t("hint.solid") : "";
  return tool().hint?.() ?? t(`hint.${ui.tool}`);
}
