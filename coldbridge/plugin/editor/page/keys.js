// The keyboard.
import { byId } from "./dom.js";
import { save } from "./files.js";
import { flush } from "./panels/text.js";
import { act } from "./server.js";
import { parts, ui, update } from "./store.js";
import { choose, offered, tool } from "./tools/index.js";
import { fit, zoom } from "./view/camera.js";

export function travel(way) {
  flush();
  update({ selected: null });
  act({ do: way });
}

function withControl(key, event) {
  const inField = event.target.type === "text" && event.target.value !== event.target.given?.value;
  if (key === "s") {
    if (event.target instanceof HTMLInputElement) event.target.blur();
    save(event.shiftKey);
  } else if ((key === "z" || key === "y") && !inField) {
    travel(key === "y" || event.shiftKey ? "redo" : "undo");
  } else return false;
  return true;
}

function alone(key, event) {
  const chosen = offered().find((each) => each.key === key);
  if (tool().size && /^[\d.,-]$/.test(key) && !byId("size").hidden) {
    byId("size").focus();
    return false;
  }
  if (event.target instanceof HTMLButtonElement && key === "enter") return false;
  if (tool().press?.(key)) update();
  else if (key === "escape") choose("select");
  else if (chosen) choose(chosen.name);
  else if (key === "f") fit(event.shiftKey);
  else if ("+=-".includes(key)) zoom(key === "-" ? 1 / 1.4 : 1.4);
  else if (key === " " && event.target.matches("canvas, body")) ui.panning = true;
  else return false;
  return true;
}

export function listenToKeys() {
  addEventListener("keydown", (/** @type {any} */ event) => {
    if (!parts.document || byId("dialog").open || !event.key || event.altKey) return;
    const key = event.key.toLowerCase();
    const typing = event.target.matches("input:not([type=checkbox]), textarea, select");
    if (event.ctrlKey || event.metaKey ? withControl(key, event) : !typing && alone(key, event)) event.preventDefault();
    else if (typing && key === "escape") byId("marks").focus();
  });
  addEventListener("keyup", () => Object.assign(ui, { panning: false }));
}
