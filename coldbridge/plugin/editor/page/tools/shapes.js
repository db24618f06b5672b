// Drawing rectangles, polygons and lines, by the pointer and by typed sizes.
import { toast } from "../dialogs.js";
import { append } from "../server.js";
import { parts, ui } from "../store.js";
import { colourOf, kindOf } from "../view/colours.js";
import { corners, distance, tidy } from "../view/paths.js";
import { ACCENT } from "../view/pen.js";
import { snap } from "../view/snap.js";
import { length, t } from "../words.js";

const needsFill = () => (ui.fill === undefined ? t("hint.no_fill") : undefined);
const style = () => ({ fill: colourOf({ fill: ui.fill ?? "nothing" }), stroke: ACCENT, width: 1.5, alpha: 0.75 });

/** Air goes behind, so that it can be drawn roughly round the solid. */
function addRegion(shape) {
  if (ui.fill === undefined) toast(t("hint.no_fill"));
  else append(["regions"], { fill: ui.fill ?? "nothing", ...shape, ...(kindOf(ui.fill) ? { behind: true } : {}) });
}

export function paintSnap(pen, point, earlier = []) {
  const { at, held } = snap(point, earlier);
  pen.dot(at, held ? 5 : 2.5, held ? "#ffffff88" : ACCENT, ACCENT);
  return at;
}

/** The point that is a typed length from another towards the pointer, or a typed step in x and y. */
function stepped(from, numbers, pointer) {
  if (numbers.length === 2) return tidy(from.map((value, axis) => value + numbers[axis]));
  const to = pointer && snap(pointer, [from]).at;
  if (numbers.length !== 1 || !to || !distance(from, to)) return null;
  return tidy(from.map((value, axis) => value + ((to[axis] - value) * numbers[0]) / distance(from, to)));
}

/** A tool of two points, which are dragged apart or clicked one after the other. */
export function ofTwoPoints(own) {
  return {
    /** @type {number[][]} */
    points: [],
    place: (point, earlier) => snap(point, earlier).at,
    down(point) {
      if (!this.points.length) this.points.push(this.place(point, []));
    },
    up(point) {
      if (!this.points.length) this.points.push(this.place(point, []));
      else this.finish(this.place(point, this.points));
    },
    finish(second) {
      const [first] = this.points;
      const differs = first.map((value, axis) => value !== second[axis]);
      if (!(own.flat ? differs.some(Boolean) : differs.every(Boolean))) return false;
      this.points.splice(0);
      own.done(first, second);
      return true;
    },
    press(key) {
      return key === "escape" && this.points.splice(0).length > 0;
    },
    paint(pen, point) {
      if (!point) return;
      const [first] = this.points;
      const at = this.place(point, this.points);
      if (own.flat || !own.place) pen.dot(at, snap(point).held ? 5 : 2.5, "#ffffff88", ACCENT);
      if (!first) return;
      if (own.flat) pen.lines([[first, at]], { stroke: ACCENT, width: 2 });
      else pen.area([corners(first, at)], own.style());
      const sizes = own.flat ? [distance(first, at)] : at.map((value, axis) => Math.abs(value - first[axis]));
      pen.label(`${sizes.map(length).join(" × ")} ${parts.document.unit}`, at, ACCENT);
    },
    ...own,
  };
}

export const rectangle = ofTwoPoints({
  name: "rectangle",
  key: "r",
  icon: "M3 5h14v10H3z",
  hint: needsFill,
  style,
  done: (a, b) => addRegion({ box: [Math.min, Math.max].map((pick) => [pick(a[0], b[0]), pick(a[1], b[1])]) }),
  size(numbers, pointer) {
    const [first] = rectangle.points;
    const way = (axis) => (pointer && snap(pointer, [first]).at[axis] < first[axis] && numbers[axis] > 0 ? -1 : 1);
    return numbers.length === 2 && rectangle.finish(tidy(first.map((v, axis) => v + way(axis) * numbers[axis])));
  },
});

export const line = ofTwoPoints({
  name: "line",
  key: "l",
  icon: "M2 15h4M14 5h4M6 15l8-10",
  flat: true,
  offered: () => Boolean(parts.sheet),
  done: (a, b) => append(["cad", "lines"], [a, b]),
  size(numbers, pointer) {
    const to = stepped(line.points[0], numbers, pointer);
    return to && line.finish(to);
  },
});

export const polygon = {
  name: "polygon",
  key: "p",
  icon: "M3 16V8l7-5 7 7-4 6z",
  hint: needsFill,
  /** @type {number[][]} */
  points: [],
  add(at) {
    const closes = [this.points[0], this.points.at(-1)].some((each) => each && !distance(each, at));
    if (closes) this.press("enter");
    else this.points.push(at);
    return true;
  },
  up(point) {
    this.add(snap(point, this.points).at);
  },
  size(numbers, pointer) {
    const to = stepped(this.points.at(-1), numbers, pointer);
    return to && this.add(to);
  },
  press(key) {
    if (key === "backspace") return Boolean(this.points.pop());
    if (key === "escape") return this.points.splice(0).length > 0;
    if (key !== "enter" || this.points.length < 3) return false;
    addRegion({ polygon: this.points.splice(0) });
    return true;
  },
  paint(pen, point) {
    if (!point) return;
    const at = paintSnap(pen, point, this.points);
    if (!this.points.length) return;
    pen.area([[...this.points, at]], style());
    pen.label(`${length(distance(this.points.at(-1), at))} ${parts.document.unit}`, at, ACCENT);
  },
};
