// Tools of one click: a probe, a plane of symmetry, the ground, the opening and the reference.
import { toast } from "../dialogs.js";
import { act, append, set } from "../server.js";
import { marks, parts, table } from "../store.js";
import { kindOf } from "../view/colours.js";
import { regions } from "../view/drawing.js";
import { across } from "../view/marks.js";
import { holds } from "../view/paths.js";
import { ACCENT } from "../view/pen.js";
import { segmentsNear, snap } from "../view/snap.js";
import { t } from "../words.js";
import { paintSnap } from "./shapes.js";

const paint = (pen, point) => point && paintSnap(pen, point);

export const probe = {
  name: "probe",
  key: "t",
  icon: "M8.5 12V4a1.5 1.5 0 013 0v8a3 3 0 11-3 0z",
  paint,
  up(point) {
    const { at, held } = snap(point);
    const inModel = parts.field?.parts.some(({ rings }) => holds(rings, at));
    if (!held && !inModel && !materialAt(at)) return toast(t("hint.probe"));
    return act(() => {
      let count = 1;
      while (`T${count}` in table(parts.document.data.probes)) count++;
      return { do: "change", changes: [{ keys: ["probes", `T${count}`], value: at }] };
    });
  },
};

/** The axis and the position of the upright or level edge near a point. */
function planeAt(point) {
  const edge = segmentsNear(point, 14).find(({ a, b }) => a[0] === b[0] || a[1] === b[1]);
  return edge && (edge.a[0] === edge.b[0] ? ["x", edge.a[0]] : ["y", edge.a[1]]);
}

export const symmetry = {
  name: "symmetry",
  key: "y",
  icon: "M10 2v3m0 3v4m0 3v3M7 6l-4 8h4zM13 6l4 8h-4z",
  paint(pen, point) {
    const [axis, at] = (point && planeAt(point)) ?? [];
    if (axis) across(pen, axis, at, ACCENT, t("tool.symmetry"));
  },
  up(point) {
    const [axis, at] = planeAt(point) ?? [];
    if (!axis) return toast(t("hint.symmetry"));
    const index = marks().symmetry.findIndex((plane) => plane[axis] === at);
    return index < 0 ? append(["symmetry"], { [axis]: at }) : set(["symmetry", index], null);
  },
};

/** A level line comes before a corner, for the soil under that line is usually hatched. */
function levelAt(point) {
  const line = segmentsNear(point).find(({ a, b }) => Math.abs(a[1] - b[1]) < 1e-6 * Math.abs(a[0] - b[0]));
  return (line?.a ?? snap(point).at)[1];
}

export const ground = {
  name: "ground",
  key: "g",
  icon: "M2 8h16M6 8l-3 5M10 8l-3 5M14 8l-3 5M18 8l-3 5",
  offered: () => !parts.document.data.junction,
  paint: (pen, point) => point && across(pen, "y", levelAt(point), ACCENT, t("tool.ground")),
  up: (point) => set(["ground", "level"], levelAt(point)),
};

function materialAt(point) {
  const name = regions().findLast(({ rings }) => holds(rings, point))?.fill;
  return name && name !== "nothing" && !kindOf(name) ? name : null;
}

export const opening = {
  name: "opening",
  key: "o",
  icon: "M4 3h12v14H4zM10 3v14M4 9h12",
  offered: () => !parts.document.data.junction,
  paint(pen, point) {
    const name = point && materialAt(point);
    for (const { fill, rings } of regions()) if (fill === name) pen.area(rings, { stroke: ACCENT, width: 2 });
  },
  up(point) {
    const name = materialAt(point);
    if (!name) return toast(t("hint.opening"));
    return act(() => {
      const before = marks().opening;
      const names = before.includes(name) ? before.filter((each) => each !== name) : [...before, name];
      const change = names.length
        ? { keys: ["opening", "materials"], value: names }
        : { keys: ["opening"], value: null };
      return { do: "change", changes: [change] };
    });
  },
};

export const reference = {
  name: "reference",
  key: "e",
  icon: "M10 2v16M2 10h16M10 6a4 4 0 100 8 4 4 0 000-8",
  paint,
  up: (point) => set(["reference"], snap(point).at),
};
