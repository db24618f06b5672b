// The form of a junction from the catalog: its constructions layer by layer, and its sizes.
import { button, named, number, remover, row, section, select } from "../controls.js";
import { h } from "../dom.js";
import { act, set } from "../server.js";
import { list, parts, table } from "../store.js";
import { plain, t } from "../words.js";
import { chooseJunction } from "./gallery.js";
import { materialOptions } from "./layers.js";
import { addMaterial } from "./picker.js";

const NEW = "\n";
const UNITS = { angle: "°", pitch: "°", frame_u: "W/(m²·K)", count: "1/m" };
const label = (key) => parts.words[`parameter.${key}`] ?? key;

/** A material and a thickness. */
function pair([material, thickness], change, options, title) {
  const choose = async (chosen) => {
    const name = chosen === NEW ? ((await addMaterial()) ?? material) : chosen;
    change(name ? [name, thickness] : null);
  };
  return [
    select([...options, [NEW, t("button.add_material")]], material, choose, { class: "grow", "aria-label": title }),
    material &&
      number(thickness, (size) => change([material, size]), { needed: true, "aria-label": `${title}: ${material}` }),
  ];
}

function construction(name) {
  const keys = ["constructions", name, "layers"];
  const own = list(table(table(parts.document.data.constructions)[name]).layers);
  const fresh = [materialOptions()[0]?.[0] ?? "", 0.05 / parts.document.metres];
  const layer = (given, index) =>
    h(
      "div",
      { class: "row" },
      Array.isArray(given)
        ? pair([given[0], given[1]], (value) => set([...keys, index], value), materialOptions(), name)
        : other(table(given), [...keys, index]),
      button("↑", () => set(keys, own.with(index, own[index - 1]).with(index - 1, given)), {
        class: "plain",
        disabled: !index,
        ...named(t("button.earlier")),
      }),
      remover(() => set([...keys, index], null)),
    );
  const add = button(t("button.add_layer"), () => set(keys, [...own, fresh]), { class: "plain" });
  return h("div", { class: "layers" }, own.map(layer), add);
}

function other(given, keys) {
  if (!("air" in given)) return h("span", { class: "grow muted" }, t("say.see_text"));
  const field = number(given.air, (size) => set([...keys, "air"], size), {
    needed: true,
    "aria-label": t("say.air_layer"),
  });
  return [h("span", { class: "grow" }, t("say.air_layer")), field];
}

/** An optional construction starts as a copy of the wall, which can then be changed alone. */
function chooseConstruction(key, name) {
  const { constructions, junction: given } = parts.document.data;
  const copy = name && !Object.hasOwn(table(constructions), name) && table(constructions)[given.wall];
  const changes = [
    ...(copy ? [{ keys: ["constructions", name], value: copy }] : []),
    { keys: ["junction", key], value: name },
  ];
  act({ do: "change", changes });
}

function parameter({ name, kind, required, default: usual, words, description }) {
  const { data, unit, metres, language } = parts.document;
  const value = data.junction[name];
  const change = (own) => set(["junction", name], own);
  const none = required ? [] : [["", "–"]];
  const more = { title: language === "en" ? description : null };
  const id = { id: `parameter-${name}` };
  if (kind === "construction") {
    const names = new Set([...Object.keys(table(data.constructions)), ...(required ? [] : [label(name)])]);
    const options = [...none, ...[...names].map((own) => [own, own])];
    const chooser = select(options, value, (own) => chooseConstruction(name, own), id);
    return h("div", {}, row(h("b", {}, label(name)), chooser, "", more), value && construction(value));
  }
  if (kind === "board") {
    const [material, thickness = 0.05 / metres] = list(value);
    const fields = pair([material, thickness], change, [...none, ...materialOptions()], label(name));
    return h(
      "div",
      more,
      h("h3", {}, label(name)),
      h("div", { class: "row" }, fields, material && h("small", {}, unit)),
    );
  }
  if (kind.startsWith("material") || kind === "word") {
    const options = kind === "word" ? words.map((word) => [word, label(word)]) : materialOptions();
    return row(label(name), select([...none, ...options], value, change, id), "", more);
  }
  if (kind === "frame") {
    const onchange = ({ target }) => change(target.value.trim() || null);
    return row(label(name), h("input", { ...id, class: "grow", value: plain(value), onchange }), "", more);
  }
  const own = kind === "length" ? unit : (UNITS[name] ?? UNITS[name.split("_").at(-1)] ?? "");
  const field = number(value, change, {
    ...id,
    unit: own,
    placeholder: usual === null ? t("say.automatic") : plain(usual),
  });
  return row(label(name), field, own || " ", more);
}

export function junction() {
  const { data, unit } = parts.document;
  if (!data.junction) return null;
  const title = parts.words[`junction.${data.junction.type}`] ?? String(data.junction.type);
  return section(
    "junction",
    true,
    button(`${title}…`, chooseJunction, { class: "full", title: t("say.another_junction") }),
    h("p", { class: "note" }, t("say.layer_order", { unit })),
    (parts.form ?? []).map(parameter),
  );
}
