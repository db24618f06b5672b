// What an unfinished detail needs next.
import { current, marks, parts, table } from "../store.js";
import { kindOf } from "../view/colours.js";

/** The faults that no further step would mend. */
const MISTAKES =
  /^(editor\.(crashed|failed)|value|text|file|material.*|detail_file\.((unknown|not|boolean)_.*|key_twice))(\.|$)/;

/** The faces that nothing fills, once the materials and the airs are there. */
export const emptyFaces = () => (nextStep() ? [] : (current("scene")?.empty ?? []));

/** Whether the window lies all round the detail, so that one face has its whole edge. */
function cutsNothing() {
  const { window } = marks();
  const atEdge = (point) => window.some((end) => end.some((value, axis) => Math.abs(value - point[axis]) < 1e-4));
  return Boolean(window) && parts.faces?.filter(([ring]) => ring.some(atEdge)).length === 1;
}

/** The name of the step, or null if there is none, or if a fault is to be shown as such. */
export function nextStep(code = "") {
  if (MISTAKES.test(code)) return null;
  const { data, parses } = parts.document;
  if (
    !parses ||
    data.junction ||
    data.surfaces ||
    data.extrude ||
    data.frame ||
    (data.cad ? !parts.sheet : marks().regions.some((r) => !r.rings.length))
  ) {
    return null;
  }
  const fills = [...marks().picks, ...marks().regions].map(({ fill }) => fill);
  fills.push(
    ...Object.values(table(data.cad?.fills))
      .filter((fill) => fill !== "ignore")
      .map(String),
  );
  if (data.cad && !marks().window && !fills.length) return "window";
  const kinds = new Set([...fills.map(kindOf).filter(Boolean), ...(data.ground ? ["external"] : [])]);
  const aired = kinds.size > 1;
  if (!aired && cutsNothing()) return "cut";
  if (fills.every(kindOf)) return data.cad ? "fill" : "draw";
  return aired ? null : kinds.has("internal") ? "outside" : "inside";
}
