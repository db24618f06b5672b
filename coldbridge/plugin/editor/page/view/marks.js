// The upper canvas: the window, the measuring line, probes and other marks.
import { marks, parts, result, ui } from "../store.js";
import { fixed, length, t } from "../words.js";
import { camera, step, toPlane, toScreen } from "./camera.js";
import { between, corners, distance } from "./paths.js";
import { ACCENT, INK } from "./pen.js";

export const MEASURE = "#0b6b63";

/** A line right across the screen: upright for the axis "x", level for "y". */
export function across(pen, axis, at, stroke, label) {
  const [[x0, y1], [x1, y0]] = [toPlane([14, 60]), toPlane([camera.width - 14, camera.height - 14])];
  const ends =
    axis === "x"
      ? [
          [at, y0],
          [at, y1],
        ]
      : [
          [x0, at],
          [x1, at],
        ];
  pen.lines([ends], { stroke, dash: [14, 4, 2, 4], width: 1.2 });
  pen.label(label, ends[0], stroke);
}

function isShown(point) {
  const [x, y] = toScreen(point);
  return x > 0 && y > 50 && x < camera.width && y < camera.height - 20;
}

function measuringLine(pen, flanks) {
  const lines = flanks.map((flank) => flank.line[ui.system] ?? []);
  pen.lines(lines.flat(), { stroke: "white", width: 5, alpha: 0.85 });
  pen.lines(lines.flat(), { stroke: MEASURE, width: 2.5 });
  for (const end of lines.flat(2)) pen.dot(end, 2.5, MEASURE, MEASURE);
  for (const [index, flank] of flanks.entries()) {
    const [a, b] = [...lines[index]].sort((p, q) => distance(q[0], q[1]) - distance(p[0], p[1]))[0] ?? [];
    const seen = a ? Array.from({ length: 101 }, (_, i) => between(a, b, i / 100)).filter(isShown) : [];
    if (!seen.length) continue;
    const at = seen[seen.length >> 1];
    const upright = Math.abs(a[0] - b[0]) < Math.abs(a[1] - b[1]);
    const away = Math.sign(upright ? at[0] - flank.anchor[0] : flank.anchor[1] - at[1]) || 1;
    const text = `${index + 1}:  ${fixed(flank.U, 3)} × ${fixed(flank.length?.[ui.system], 3)} m`;
    pen.label(text, at, MEASURE, upright ? [away, 0] : [0, away]);
  }
}

function scaleBar(pen) {
  const size = step(50);
  const [x, y] = toPlane([camera.width - 16, camera.height - 12]);
  const rise = 4 / camera.scale;
  pen.lines(
    [
      [
        [x - size, y + rise],
        [x - size, y],
        [x, y],
        [x, y + rise],
      ],
    ],
    { stroke: INK },
  );
  pen.label(`${length(size)} ${parts.document.unit}`, [x - size / 2, y], "#5d6774", [0, -0.9]);
}

export function paintMarks(pen) {
  const { window, lines, probes, references, symmetry, ground } = marks();
  const solved = result();
  if (window) pen.area([corners(window[0], window[1])], { stroke: ACCENT, width: 1.2 });
  pen.lines(lines, { stroke: "#b0348b", width: 1.8 });
  for (const [axis, at] of symmetry.flatMap(Object.entries)) across(pen, axis, at, "#7a3ea1", t("tool.symmetry"));
  if (ground !== null) across(pen, "y", ground, "#7a5c22", t("tool.ground"));
  if (solved) measuringLine(pen, solved.flanks);
  if (solved?.coldest?.at) {
    pen.dot(solved.coldest.at, 4, ACCENT);
    pen.label(t("say.coldest", { value: fixed(solved.coldest.temperature, 1) }), solved.coldest.at, ACCENT);
  }
  for (const { name, at } of probes) {
    pen.label(solved ? `${name}: ${fixed(solved.probes[name], 2)} °C` : name, at, INK, [1, 1]);
  }
  for (const { at } of references) pen.label(t("tool.reference"), at, MEASURE, [-1, 1]);
  if (ui.ringed?.revision === parts.document.revision) pen.dot(ui.ringed.at, 16, "#b3261e22", "#b3261e", 2.5);
  scaleBar(pen);
}
