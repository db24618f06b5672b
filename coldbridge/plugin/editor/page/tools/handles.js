// Points that can be dragged: of the window, the selected region, probes, the reference and the measuring line.
import { act, set } from "../server.js";
import { marks, parts, result, ui } from "../store.js";
import { camera } from "../view/camera.js";
import { MEASURE } from "../view/marks.js";
import { between, corners, distance, tidy } from "../view/paths.js";
import { ACCENT, INK } from "../view/pen.js";
import { rounded, snap } from "../view/snap.js";
import { fixed } from "../words.js";
import { selectedRegion } from "./select.js";

/** The corners and the middles of the sides of a box. `place` says where a point goes, and `keep` takes the new box. */
function ofBox([a, b], place, keep) {
  const middle = between(a, b);
  const sides = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
    [0, 2],
    [1, 2],
    [2, 0],
    [2, 1],
  ];
  return sides.map((side) => {
    const moved = (point) =>
      [a, b].map((own, end) => own.map((v, axis) => (side[axis] === end ? place(point)[axis] : v)));
    return {
      at: side.map((end, axis) => [a, b, middle][end][axis]),
      colour: ACCENT,
      paint: (pen, point) => pen.area([corners(moved(point)[0], moved(point)[1])], { stroke: ACCENT, width: 2 }),
      drop: (point) => keep(moved(point)),
    };
  });
}

function ofRegion({ rings, box }, keys) {
  const [ring] = rings;
  if (!ring) return [];
  const place = (point) => snap(point).at;
  const handle = (at, moved, keep) => ({
    at,
    colour: ACCENT,
    paint: (pen, point) => pen.area(moved(point), { stroke: ACCENT, width: 2 }),
    drop: (point) => keep(moved(point)),
  });
  const keep = ([outer, ...holes]) => {
    const values = box ? { box: [outer[0], outer[2]] } : { polygon: outer, holes: holes.length ? holes : null };
    act({ do: "change", changes: Object.entries(values).map(([key, value]) => ({ keys: [...keys, key], value })) });
  };
  const middle = between(ring[0], ring[ring.length >> 1]);
  const shifted = (point) => {
    const to = place(ring[0].map((v, axis) => v + point[axis] - middle[axis]));
    return rings.map((own) => own.map((each) => tidy(each.map((v, axis) => v + to[axis] - ring[0][axis]))));
  };
  const own = box
    ? ofBox([ring[0], ring[2]], place, (moved) => set([...keys, "box"], moved))
    : ring.map((at, index) => handle(at, (point) => rings.with(0, ring.with(index, place(point))), keep));
  return [...own, handle(middle, shifted, keep)];
}

function ofPoint(at, keys, colour) {
  const paint = (pen, point) => pen.dot(snap(point).at, 5, colour);
  return { at, colour, paint, selects: keys, drop: (point) => set(keys, snap(point).at) };
}

/** Where two elements meet in line, their end is the reference. Any other end gives its element a length. */
function ofEnd(flank, index, { at, way, shared }) {
  const { system } = ui;
  const slide = (point) => way.reduce((sum, each, axis) => sum + each * (snap(point).at[axis] - at[axis]), 0);
  const moved = (point) => tidy(at.map((value, axis) => value + way[axis] * slide(point)));
  const metres = (point) => Math.max(flank.length[system] + slide(point) * parts.document.metres, 0);
  return {
    at,
    colour: MEASURE,
    way,
    paint(pen, point) {
      pen.lines([[at, moved(point)]], { stroke: MEASURE, width: 2, dash: [4, 3] });
      pen.dot(moved(point), 5, MEASURE);
      pen.label(`${fixed(metres(point), 3)} m`, moved(point), MEASURE);
    },
    drop(point) {
      if (!distance(moved(point), at)) return null;
      const bySystem = marks().references.some((each) => each.system);
      if (shared) return set(bySystem ? ["reference", system] : ["reference"], moved(point));
      const [value] = tidy([metres(point) / parts.document.metres]);
      return act({ do: "flank", index, key: "length", system, value });
    },
  };
}

/** @returns {any[]} */
function handles() {
  if (!["select", "fill", "window"].includes(ui.tool)) return [];
  const { window, probes, references } = marks();
  const region = selectedRegion();
  return [
    ...(region ? ofRegion(region, ui.selected) : []),
    ...probes.map(({ name, at }) => ofPoint(at, ["probes", name], INK)),
    ...references.map(({ system, at }) => ofPoint(at, system ? ["reference", system] : ["reference"], MEASURE)),
    ...(result()?.flanks ?? []).flatMap((flank, i) => (flank.ends[ui.system] ?? []).map((end) => ofEnd(flank, i, end))),
    ...(window ? ofBox(window, rounded, (box) => act({ do: "window", corners: box })) : []),
  ];
}

/** Where two elements end at one corner, the handle is that of the one along which the pointer has gone `towards`. */
export function handleAt(point, towards = point) {
  const near = handles().filter(({ at }) => distance(at, point) < 8 / camera.scale);
  const [first] = near.sort((a, b) => distance(a.at, point) - distance(b.at, point));
  if (!first?.way) return first;
  const along = ({ way }) => Math.abs(way[0] * (towards[0] - point[0]) + way[1] * (towards[1] - point[1]));
  const ends = near.filter(({ at, way }) => way && distance(at, first.at) < 1 / camera.scale);
  return ends.sort((a, b) => along(b) - along(a))[0];
}

export function paintHandles(pen) {
  for (const { at } of marks().probes) pen.dot(at, 3, INK);
  for (const { at, colour, selects } of handles()) {
    pen.dot(at, 4.5, selects && String(selects) === String(ui.selected) ? colour : "white", colour, 2);
  }
}
