// Lists of points as paths of the canvas.

const known = new WeakMap();
const tester = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** A canvas keeps seven digits, and sheets lie far from the origin. So each path counts from its own first point. */
export function pathOf(lines, closed) {
  if (!known.has(lines)) {
    const path = new Path2D();
    const [x0, y0] = lines[0]?.[0] ?? [0, 0];
    for (const line of lines) {
      for (const [index, [x, y]] of line.entries()) path[index ? "lineTo" : "moveTo"](x - x0, y - y0);
      if (closed) path.closePath();
    }
    known.set(lines, { path, origin: [x0, y0], bounds: boundsOf(lines) });
  }
  return known.get(lines);
}

export function boundsOf(lines) {
  let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of lines) {
    for (const [x, y] of line) {
      x0 = Math.min(x0, x);
      y0 = Math.min(y0, y);
      x1 = Math.max(x1, x);
      y1 = Math.max(y1, y);
    }
  }
  return x0 <= x1 ? [x0, y0, x1, y1] : null;
}

/** @param {number[]} point */
export function holds(rings, point) {
  const [x, y] = point;
  const { path, origin, bounds } = pathOf(rings, true);
  if (!bounds || x < bounds[0] || y < bounds[1] || x > bounds[2] || y > bounds[3]) return false;
  return tester.isPointInPath(path, x - origin[0], y - origin[1], "evenodd");
}

export const corners = ([x0, y0], [x1, y1]) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const between = (a, b, share = 0.5) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];

/** The point of a segment that is nearest to another. */
export function nearestOn(a, b, [x, y]) {
  const share = ((x - a[0]) * (b[0] - a[0]) + (y - a[1]) * (b[1] - a[1])) / (distance(a, b) ** 2 || 1);
  return between(a, b, Math.min(Math.max(share, 0), 1));
}

/** Without the noise of arithmetic in its last digits. */
export const tidy = (point) => point.map((value) => Number(value.toFixed(7)));
