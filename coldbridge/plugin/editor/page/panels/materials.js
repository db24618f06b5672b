// The materials and the airs. The one that is chosen is what the tools fill with.
import { button, number, remover, section } from "../controls.js";
import { h } from "../dom.js";
import { set } from "../server.js";
import { marks, parts, table, ui } from "../store.js";
import { choose } from "../tools/index.js";
import { AIRS, colourOf, kindOf, nameOf } from "../view/colours.js";
import { plain, t } from "../words.js";
import { addMaterial } from "./picker.js";

function take(fill) {
  choose(["rectangle", "polygon"].includes(ui.tool) && !kindOf(fill) ? ui.tool : "fill", { fill });
}

function chooser(fill, label, colour) {
  const chosen = ui.fill === fill && ["fill", "rectangle", "polygon"].includes(ui.tool);
  const content = [h("span", { class: "swatch", colour }), label];
  return button(content, () => take(fill), { class: "fill", "aria-pressed": chosen });
}

/** Whether a name stands anywhere in the file as a value. */
function isUsed(name, value = { ...parts.document.data, name: null }) {
  return value && typeof value === "object" ? Object.values(value).some((each) => isUsed(name, each)) : value === name;
}

function material([name, given]) {
  const conductivity = parts.fills?.find((each) => each.name === name)?.conductivity;
  const own = table(given).conductivity ?? (/^\s*-?[\d.,]/.test(String(given)) ? given : undefined);
  const keys = "conductivity" in table(given) ? ["materials", name, "conductivity"] : ["materials", name];
  const more = { "aria-label": `λ ${name}`, title: own === undefined ? t("say.from_catalog") : "λ, W/(m·K)" };
  const field = number(typeof own === "string" ? (conductivity ?? own) : own, (value) => set(keys, value), {
    ...more,
    unit: "W/(m·K)",
    needed: true,
    placeholder: plain(conductivity),
  });
  return h(
    "div",
    { class: "row" },
    chooser(name, name, colourOf({ fill: name })),
    !isUsed(name) && remover(() => set(["materials", name], null)),
    "cavity" in table(given) ? h("small", {}, t("say.cavity")) : field,
  );
}

function air(name) {
  const given = table(parts.document.data.environments)[name];
  const more = { "aria-label": `°C ${nameOf(name)}`, placeholder: "–", unit: "°C" };
  const { junction, frame } = parts.document.data;
  const unused = given && !junction && !frame && marks().ground === null && !isUsed(name);
  return h(
    "div",
    { class: "row" },
    chooser(name, nameOf(name), colourOf({ fill: name })),
    unused && remover(() => set(["environments", name], null)),
    given && number(given.temperature, (value) => set(["environments", name, "temperature"], value), more),
  );
}

export function materials() {
  const { data } = parts.document;
  const own = Object.entries(table(data.materials));
  const airs = new Set([...Object.keys(AIRS), ...Object.keys(table(data.environments))]);
  const heading = (name, unit) => h("h3", { class: "row" }, h("span", { class: "grow" }, name), unit);
  const add = async () => {
    const name = await addMaterial();
    if (name && !data.junction) take(name);
  };
  return section(
    "materials",
    true,
    own.length > 0 && heading("", "λ, W/(m·K)"),
    h("div", {}, own.map(material)),
    button(t("button.add_material"), add, { id: "add-material", class: own.length ? "full" : "full main" }),
    heading(t("panel.air"), "°C"),
    h("div", {}, [...airs].filter((name) => !Object.hasOwn(table(data.materials), name)).map(air)),
    h("div", { class: "row" }, chooser(null, t("say.eraser"), "white")),
  );
}
