// The lower canvas: the sheet, the fills and the field.
import { emptyFaces } from "../panels/steps.js";
import { current, marks, parts, ui } from "../store.js";
import { camera, step, toPlane, toScreen } from "./camera.js";
import { colourOf, EDGES, kindOf } from "./colours.js";
import { holds } from "./paths.js";
import { INK } from "./pen.js";

const EMPTY = "#e6007e";

export const typed = () => [...marks().regions].sort((a, b) => Number(b.behind) - Number(a.behind));

/** The regions in the order of painting. Until the library has them, they are what the text itself shows. */
export function regions() {
  const { cad, junction } = parts.document.data;
  if (!cad && !junction) return typed();
  const { scene } = parts;
  const fresh = scene?.revision === parts.document.revision;
  if (fresh && scene.whole) return scene.regions;
  const picked = marks().picks.flatMap(({ fill, at }) =>
    (parts.faces ?? []).filter((rings) => at.some((point) => holds(rings, point))).map((rings) => ({ fill, rings })),
  );
  const earlier = fresh || !current("outcome") ? (scene?.regions ?? []) : [];
  const airs = picked.filter(({ fill }) => kindOf(fill) && !(earlier.length && scene.whole));
  const own = typed();
  const solids = picked.filter(({ fill }) => !kindOf(fill));
  return [...own.filter((each) => each.behind), ...airs, ...earlier, ...solids, ...own.filter((each) => !each.behind)];
}

function grid(pen) {
  const size = step(40);
  const [[x0, y1], [x1, y0]] = [toPlane([0, 0]), toPlane([camera.width, camera.height])];
  const along = (low, high) =>
    Array.from({ length: (high - low) / size + 2 }, (_, i) => (Math.floor(low / size) + i) * size);
  const upright = (x) => [
    [x, y0],
    [x, y1],
  ];
  const level = (y) => [
    [x0, y],
    [x1, y],
  ];
  pen.lines([...along(x0, x1).map(upright), ...along(y0, y1).map(level)], { stroke: "#f1f3f5" });
  pen.lines([upright(0), level(0)], { stroke: "#dde1e6" });
}

function sheet(pen, stroke) {
  // A line of at most one pixel is drawn many times faster.
  for (const layer of parts.sheet.layers) pen.lines(layer.paths, { stroke, width: 0.95 / devicePixelRatio });
}

function texts({ context }) {
  context.fillStyle = "#8a929c";
  for (const [text, [x0, y0, x1, y1], height] of parts.sheet.texts) {
    const [left, top] = toScreen([x0, y1]);
    const [width, size] = [(x1 - x0) * camera.scale, height * camera.scale];
    if (size < 4 || size > 200 || left > camera.width || left + width < 0 || top > camera.height || top < -400)
      continue;
    const upright = x1 - x0 < 2 * height && y1 - y0 > 2 * (x1 - x0);
    context.save();
    context.font = `${size * 1.2}px system-ui, sans-serif`;
    context.translate(left, upright ? toScreen([x0, y0])[1] : top);
    if (upright) context.rotate(-Math.PI / 2);
    context.fillText(text, 0, size, upright ? (y1 - y0) * camera.scale : width);
    context.restore();
  }
}

function solution(pen, field) {
  if (ui.view === "temperature") {
    for (const [index, rings] of field.bands.entries()) pen.area(rings, { fill: field.colours[index] });
    for (const lines of field.isotherms) pen.lines(lines, { stroke: "white", width: 0.7, alpha: 0.55 });
    for (const { rings } of field.parts) pen.area(rings, { stroke: INK, width: 0.8, alpha: 0.7 });
  } else if (ui.view === "flow") {
    for (const { rings } of field.parts) pen.area(rings, { fill: "white", alpha: 0.45 });
    pen.lines(field.flow, { stroke: "#8f2318" });
  }
  for (const { kind, paths } of field.edges) {
    pen.lines(paths, { stroke: EDGES[kind], width: kind === "cut" ? 1.5 : 2, dash: kind === "cut" ? [5, 4] : [] });
  }
}

export function paintDrawing(pen) {
  const { window, opening } = marks();
  const field = current("field");
  if (parts.sheet) {
    sheet(pen, window ? "#c3c8cf" : INK);
    texts(pen);
  } else grid(pen);
  for (const part of field?.parts ?? []) pen.area(part.rings, { fill: colourOf(part), stroke: "#8a929c", alpha: 0.5 });
  const detail = () => {
    for (const region of regions()) {
      const solid = !(region.kind ?? kindOf(region.fill)) && region.fill !== "nothing";
      pen.area(region.rings, { fill: colourOf(region), stroke: solid ? "#4a5462" : null, width: 0.8 });
      if (opening.includes(region.fill)) pen.area(region.rings, { stroke: "#7a3ea1", width: 2, dash: [2, 3] });
    }
    if (parts.sheet) sheet(pen, field ? "#1c243055" : "#1c243088");
    if (parts.sheet) for (const rings of parts.faces ?? []) pen.area(rings, { stroke: INK, width: 0.8 });
    for (const { rings } of emptyFaces()) pen.area(rings, { fill: EMPTY, stroke: EMPTY, width: 2, alpha: 0.8 });
  };
  if (window) pen.within(window, detail);
  else detail();
  if (field) solution(pen, field);
}
