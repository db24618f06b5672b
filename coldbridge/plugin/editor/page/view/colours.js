// The colours and names of fills.
import { parts, table } from "../store.js";
import { t } from "../words.js";

export const AIRS = { inside: "internal", outside: "external", unheated: "unheated" };
export const AIR = { internal: "#fde9e4", external: "#e2eefa", unheated: "#f3f0df" };
export const EDGES = { internal: "#c0392b", external: "#1f5fa8", unheated: "#8a6d00", cut: "#1c2430" };

/** The kind of an environment, or undefined for any other name. */
export function kindOf(name) {
  const { environments, materials } = parts.document.data;
  if (Object.hasOwn(table(environments), name)) return String(table(environments[name]).kind).toLowerCase();
  return Object.hasOwn(AIRS, name) && !Object.hasOwn(table(materials), name) ? AIRS[name] : undefined;
}

export function colourOf({ fill, kind = kindOf(fill), colour = "#d3d6da" }) {
  if (fill === "nothing") return "white";
  const own = parts.fills?.find(({ name }) => name.toLowerCase() === fill.toLowerCase());
  return AIR[kind] ?? own?.colour ?? colour;
}

export const nameOf = (fill) => (Object.hasOwn(AIRS, fill) && kindOf(fill) ? t(`air.${fill}`) : fill);
