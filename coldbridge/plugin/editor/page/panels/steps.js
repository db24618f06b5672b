// What an unfinished detail needs next.
import { marks, parts, table } from "../store.js";
import { kindOf } from "../view/colours.js";

/** The name of the step, or null if a fault is to be shown as such. */
export function nextStep({ code }) {
  if (/^(editor.(crashed|failed)|value|text|file|material.*|detail_file.unknown_.*)(\.|$)/.test(code)) return null;
  const { data, parses } = parts.document;
  if (
    !parses ||
    data.junction ||
    data.surfaces ||
    data.extrude ||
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
  if (fills.every(kindOf)) return data.cad ? "fill" : "draw";
  const kinds = new Set([...fills.map(kindOf).filter(Boolean), ...(data.ground ? ["external"] : [])]);
  return kinds.size > 1 ? null : kinds.has("internal") ? "outside" : "inside";
}
