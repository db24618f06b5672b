// The layers of a drawing: each can be switched off, or filled as a whole.
import { button, row, section, select, tick } from "../controls.js";
import { toast } from "../dialogs.js";
import { h } from "../dom.js";
import { act, set } from "../server.js";
import { marks, parts, table } from "../store.js";
import { t } from "../words.js";

export const materialOptions = () => Object.keys(table(parts.document.data.materials)).map((name) => [name, name]);

function layer({ name, pattern, on, hidden }) {
  const fills = table(parts.document.data.cad.fills);
  const keys = ["cad", "fills", pattern];
  const given = Object.hasOwn(fills, pattern) ? fills[pattern] : null;
  const shown = given === null ? on : given !== "ignore";
  const toggle = (wanted) => {
    if (!wanted || given === "ignore") set(keys, wanted ? null : "ignore");
    else toast(t(hidden ? "say.layer_hidden" : "say.layer_by_pattern"));
  };
  const options = [["", "–"], ...materialOptions()];
  const more = { title: t("say.layer_fill"), "aria-label": `${t("say.layer_fill")}: ${name}`, class: "narrow" };
  const filler = select(options, given === "ignore" ? null : given, (value) => set(keys, value), more);
  return h("div", { class: "row" }, tick(name, shown, toggle), filler);
}

export function layers() {
  const { cad } = parts.document.data;
  if (!parts.sheet || !cad) return null;
  const voids = [["", t("say.voids_empty")], ["neighbour", t("say.voids_neighbour")], ...materialOptions()];
  return section(
    "drawing",
    true,
    button(t("button.guess"), () => act({ do: "guess" }), {
      id: "guess",
      class: "full",
      disabled: !marks().window && !parts.faces?.length,
    }),
    row(
      t("say.voids"),
      select(voids, cad.voids, (value) => set(["cad", "voids"], value), { id: "voids" }),
    ),
    tick(t("say.ignore_open"), cad.ignore_open === true, (value) => set(["cad", "ignore_open"], value || null)),
    h("p", { class: "note" }, t("say.drawing_unit", { unit: parts.sheet.unit })),
    h("h3", {}, t("panel.layers")),
    h("div", {}, parts.sheet.layers.map(layer)),
  );
}
