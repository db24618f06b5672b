// The canvases: when they are drawn, and where the pointer's events go.
import { byId } from "../dom.js";
import { nextStep } from "../panels/steps.js";
import { current, parts, ui, update } from "../store.js";
import { handleAt, paintHandles } from "../tools/handles.js";
import { settleTool, tool } from "../tools/index.js";
import { parse, t } from "../words.js";
import { camera, extent, fit, pan, toPlane, zoom } from "./camera.js";
import { paintDrawing } from "./drawing.js";
import { paintMarks } from "./marks.js";
import { distance } from "./paths.js";
import { Pen } from "./pen.js";
import { readAt } from "./thermometer.js";

/** @type {any} The press that is going on: where it began, and the handle or the tool that has it. */
let press = null;
/** @type {number[] | null} */
let pointer = null;
/** What was on the stage when it was last framed, and when its first tool was taken up. */
const last = { view: "", subject: "" };
const due = { frame: 0, drawing: false };

function repaint(drawing) {
  due.drawing ||= drawing;
  due.frame ||= requestAnimationFrame(() => {
    const both = due.drawing;
    Object.assign(due, { frame: 0, drawing: false });
    if (!parts.document) return;
    if (both) paintDrawing(new Pen(byId("drawing")));
    const pen = new Pen(byId("marks"));
    const point = pointer && toPlane(pointer);
    paintMarks(pen);
    if (press?.handle && press.moved) press.handle.paint(pen, point);
    else {
      tool().paint?.(pen, point);
      paintHandles(pen);
    }
  });
}

function firstTool() {
  if (!parts.document.data.cad) return extent() ? null : "rectangle";
  return nextStep() === "window" ? "window" : null;
}

export function showStage() {
  const { data, unit, parses, text } = parts.document;
  const shown = data.junction ? parts.scene?.whole && parts.scene.revision === parts.document.revision : true;
  const subject = JSON.stringify([data.junction?.type, Boolean(parts.sheet), !text]);
  const view = JSON.stringify([subject, unit, parts.sheet?.metres, parts.sheet?.measure]);
  if (parses && shown) {
    if (view !== last.view) fit();
    if (subject !== last.subject) settleTool(firstTool());
    Object.assign(last, { view, subject });
  }
  settleTool(null);
  const size = byId("size");
  size.hidden = !tool().size || !tool().points?.length;
  size.placeholder = size.ariaLabel = size.hidden ? "" : t(`size.${tool().name}`, { unit });
  if (!current("field")) readAt(null);
  repaint(true);
}

function down(event) {
  const at = [event.offsetX, event.offsetY];
  const point = toPlane(at);
  event.target.setPointerCapture(event.pointerId);
  pointer = at;
  const panning = event.button !== 0 || ui.panning;
  const handle = panning ? null : handleAt(point);
  press = { at, handle, panning: panning || (!handle && !tool().down && !tool().drag), plain: !panning, moved: false };
  if (!panning && !handle) tool().down?.(point, event);
  readAt(null);
}

function move(event) {
  const at = [event.offsetX, event.offsetY];
  if (press && pointer) {
    press.moved ||= distance(at, press.at) > 4;
    if (press.panning) pan(at[0] - pointer[0], at[1] - pointer[1]);
    else if (press.handle?.way) press.handle = handleAt(toPlane(press.at), toPlane(at)) ?? press.handle;
    else if (!press.handle && press.moved) tool().drag?.(toPlane(at));
  } else if (parts.document) {
    event.target.style.cursor = handleAt(toPlane(at)) ? "move" : (tool().cursor ?? "crosshair");
    readAt(tool().points?.length ? null : toPlane(at));
  }
  pointer = at;
  repaint(false);
}

function up(event) {
  if (!press) return;
  const { handle, moved, plain, panning } = press;
  const point = toPlane([event.offsetX, event.offsetY]);
  press = null;
  if (handle && moved) handle.drop(point);
  else if (handle?.selects && tool().name === "select") ui.selected = handle.selects;
  else if (plain && !(panning && moved)) tool().up?.(point, { moved, shift: event.shiftKey });
  update();
}

function typedSize(event) {
  if (event.key !== "Enter") return;
  const numbers = event.target.value
    .trim()
    .split(/\s*[x×*;]\s*|\s+/i)
    .map(parse);
  if (numbers.some(Number.isNaN) || !tool().size(numbers, pointer && toPlane(pointer))) return event.target.select();
  event.target.value = "";
  event.stopPropagation();
  byId("marks").focus();
  update();
}

export function listenToPointer() {
  const canvas = byId("marks");
  canvas.onpointerdown = down;
  canvas.onpointermove = move;
  canvas.onpointerup = up;
  canvas.onpointercancel = () => {
    press = null;
  };
  canvas.onpointerleave = () => readAt(null);
  canvas.oncontextmenu = (event) => event.preventDefault();
  const wheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), [event.offsetX, event.offsetY]);
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
  byId("size").onkeydown = typedSize;
  addEventListener("camera", () => repaint(true));
  new ResizeObserver(([{ contentRect }]) => {
    Object.assign(camera, { width: contentRect.width, height: contentRect.height });
    if (parts.document && !camera.moved) fit();
    repaint(true);
  }).observe(byId("stage"));
}
