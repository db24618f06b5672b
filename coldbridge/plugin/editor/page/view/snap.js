// Where a point goes: to a corner, onto a line, in line with earlier points, or to a round number.
import { marks, parts } from "../store.js";
import { camera, step } from "./camera.js";
import { distance, nearestOn, pathOf, tidy } from "./paths.js";

const REACH = 9;

/** The segments near a point: of the sheet, the faces and the regions. */
export function segmentsNear([x, y], pixels = REACH) {
  const reach = pixels / camera.scale;
  const open = [...(parts.sheet?.layers.map((layer) => layer.paths) ?? []), marks().lines];
  const closed = [...(parts.faces ?? []), ...[...marks().regions, ...(parts.scene?.regions ?? [])].map((r) => r.rings)];
  const apart = (x0, y0, x1, y1) =>
    Math.min(x0, x1) > x + reach ||
    Math.max(x0, x1) < x - reach ||
    Math.min(y0, y1) > y + reach ||
    Math.max(y0, y1) < y - reach;
  const found = [];
  for (const [index, lines] of [...open, ...closed].entries()) {
    const isClosed = index >= open.length;
    const { bounds } = pathOf(lines, isClosed);
    if (!bounds || apart(bounds[0], bounds[1], bounds[2], bounds[3])) continue;
    for (const line of lines) {
      for (let i = isClosed ? 0 : 1; i < line.length; i++) {
        const [a, b] = [line.at(i - 1), line[i]];
        if (apart(a[0], a[1], b[0], b[1])) continue;
        const gap = distance(nearestOn(a, b, [x, y]), [x, y]);
        if (gap < reach) found.push({ a, b, gap });
      }
    }
  }
  return found.sort((p, q) => p.gap - q.gap);
}

export const rounded = (point) => tidy(point.map((value) => Math.round(value / step(3)) * step(3)));

/** @returns {{at: number[], held: boolean}} `held` if it lies on something that is drawn. */
export function snap(point, earlier = []) {
  const reach = REACH / camera.scale;
  const near = segmentsNear(point);
  const ends = [...near.flatMap(({ a, b }) => [a, b]), ...earlier, [0, 0]].filter(
    (end) => distance(end, point) < reach,
  );
  if (ends.length) return { at: ends.sort((p, q) => distance(p, point) - distance(q, point))[0], held: true };
  const inLine = [0, 1].map((axis) => earlier.findLast((each) => Math.abs(each[axis] - point[axis]) < reach)?.[axis]);
  const free = rounded(point).map((value, axis) => inLine[axis] ?? value);
  if (!near.length) return { at: free, held: false };
  return { at: tidy(nearestOn(near[0].a, near[0].b, free)), held: true };
}

/** As `snap`, but from a line to a parallel one the way is square to both, unless it goes from corner to corner. */
export function squareFrom(first, point) {
  const { at } = snap(point, first ? [first] : []);
  if (!first) return at;
  const [here, there] = [first, at].map((each) => segmentsNear(each, 0.01));
  const isCorner = (segments, each) => segments.some(({ a, b }) => !distance(a, each) || !distance(b, each));
  if (isCorner(here, first) && isCorner(there, at)) return at;
  const normal = ({ a, b }) => [(a[1] - b[1]) / distance(a, b), (b[0] - a[0]) / distance(a, b)];
  for (const [x, y] of here.map(normal)) {
    const apart = x * (at[0] - first[0]) + y * (at[1] - first[1]);
    const parallel = there.map(normal).some(([u, v]) => Math.abs(x * v - y * u) < 1e-3);
    if (parallel && Math.abs(apart) > REACH / camera.scale) return tidy([first[0] + x * apart, first[1] + y * apart]);
  }
  return at;
}
