// Drawing on a canvas in the coordinates of the plane, with widths in pixels.
import { camera, toScreen } from "./camera.js";
import { pathOf } from "./paths.js";

export const INK = "#1c2430";
export const ACCENT = "#1f5fa8";

export class Pen {
  /** @type {[number, number, number][]} The left, top and width of each label so far. */
  #labels = [];

  /** Clears the canvas. */
  constructor(canvas) {
    const [width, height] = [camera.width, camera.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    /** @type {CanvasRenderingContext2D} */
    this.context = canvas.getContext("2d");
    this.context.reset();
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.lineJoin = "round";
  }

  /** @param {{fill?: string | null, stroke?: string | null, width?: number, dash?: number[], alpha?: number}} style */
  #draw(lines, closed, style) {
    const { fill, stroke, width = 1, dash = [], alpha = 1 } = style;
    const { context } = this;
    const { path, origin } = pathOf(lines, closed);
    const [left, top] = toScreen(origin);
    context.save();
    context.transform(camera.scale, 0, 0, -camera.scale, left, top);
    Object.assign(context, {
      globalAlpha: alpha,
      fillStyle: fill,
      strokeStyle: stroke,
      lineWidth: width / camera.scale,
    });
    context.setLineDash(dash.map((each) => each / camera.scale));
    if (fill) context.fill(path, "evenodd");
    if (stroke) context.stroke(path);
    context.restore();
  }

  area(rings, style) {
    this.#draw(rings, true, style);
  }

  lines(lines, style) {
    this.#draw(lines, false, style);
  }

  /** Draw only within a box of the plane. */
  within([a, b], draw) {
    const [[x0, y0], [x1, y1]] = [toScreen(a), toScreen(b)];
    this.context.save();
    this.context.beginPath();
    this.context.rect(x0, y0, x1 - x0, y1 - y0);
    this.context.clip();
    draw();
    this.context.restore();
  }

  dot(point, radius, fill, stroke = "white", width = 1.5) {
    const [x, y] = toScreen(point);
    Object.assign(this.context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.fill();
    this.context.stroke();
  }

  /** Text on a white ground, beside a point in the direction [right, down], within the screen and clear of others. */
  label(text, point, colour = INK, [right, down] = [1, -1]) {
    const { context } = this;
    const [x, y] = toScreen(point);
    if (x < 0 || y < 0 || x > camera.width || y > camera.height) return;
    context.font = "600 12px system-ui, sans-serif";
    const width = context.measureText(text).width + 10;
    const left = Math.max(Math.min(x - width / 2 + right * (width / 2 + 8), camera.width - width - 2), 2);
    let top = y - 9 + down * 16;
    if (this.#labels.some(([x0, y0, own]) => x0 === left && y0 === top && own === width)) return;
    const covers = ([x0, y0, own]) => left < x0 + own && x0 < left + width && Math.abs(top - y0) < 19;
    while (this.#labels.some(covers)) top += down < 0 ? -4 : 4;
    this.#labels.push([left, top, width]);
    context.fillStyle = "#ffffffe8";
    context.beginPath();
    context.roundRect(left, top, width, 18, 4);
    context.fill();
    context.fillStyle = colour;
    context.fillText(text, left + 5, top + 13);
  }
}
