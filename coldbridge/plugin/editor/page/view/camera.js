// Which part of the plane is on the screen. Points are in the file's unit with y up; the screen is in pixels.
import { marks, parts, update } from "../store.js";
import { boundsOf } from "./paths.js";

export const camera = { x: 0, y: 0, scale: 1, width: 1, height: 1, moved: false };

export const toScreen = ([x, y]) => [
  camera.width / 2 + (x - camera.x) * camera.scale,
  camera.height / 2 - (y - camera.y) * camera.scale,
];

/** @type {(pixel: number[]) => number[]} */
export const toPlane = ([x, y]) => [
  camera.x + (x - camera.width / 2) / camera.scale,
  camera.y - (y - camera.height / 2) / camera.scale,
];

export function zoom(factor, at = [camera.width / 2, camera.height / 2]) {
  const [x, y] = toPlane(at);
  const perMetre = Math.min(Math.max((camera.scale * factor) / parts.document.metres, 1e-3), 1e7);
  camera.scale = perMetre * parts.document.metres;
  const [left, top] = toScreen([x, y]);
  pan(at[0] - left, at[1] - top);
}

export function pan(right, down) {
  camera.x -= right / camera.scale;
  camera.y += down / camera.scale;
  camera.moved = true;
  dispatchEvent(new Event("camera"));
}

/** @param {number[]} box */
export function frame(box) {
  const [x0, y0, x1, y1] = box;
  const scale = Math.min(Math.max(camera.width - 70, 50) / (x1 - x0), Math.max(camera.height - 110, 50) / (y1 - y0));
  Object.assign(camera, { x: (x0 + x1) / 2, y: (y0 + y1) / 2, moved: false });
  if (Number.isFinite(scale)) camera.scale = scale;
  dispatchEvent(new Event("camera"));
}

/** The box round the detail, or round all that there is. Null on an empty page. */
export function extent(all = false) {
  const sheet = parts.sheet?.layers.flatMap((layer) => layer.paths) ?? [];
  const drawn = [...marks().regions, ...(parts.scene?.regions ?? [])].flatMap((region) => region.rings);
  if (all) return boundsOf([...sheet, ...drawn, ...(parts.field?.parts ?? []).flatMap((part) => part.rings)]);
  return boundsOf(marks().window ? [marks().window] : drawn) ?? boundsOf(sheet);
}

export function fit(all = false) {
  frame(extent(all) ?? [-0.6, -0.6, 1.6, 1.6].map((metres) => metres / parts.document.metres));
}

/** Bring a place to the middle, and ring it. */
export function goTo(point) {
  const [x, y] = point;
  const scale = Math.max(camera.scale, (Math.min(camera.width, camera.height) / 1.5) * parts.document.metres);
  Object.assign(camera, { x, y, scale, moved: true });
  update({ ringed: { at: point, revision: parts.document.revision } });
}

/** The least of 1, 2 or 5 times a power of ten that is so many pixels long. */
export function step(pixels) {
  const least = pixels / camera.scale;
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
