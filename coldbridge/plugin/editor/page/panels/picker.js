// The dialog that finds a material in the catalog, or makes one.
import { button, read } from "../controls.js";
import { cancel, dialog } from "../dialogs.js";
import { h, show } from "../dom.js";
import { set } from "../server.js";
import { parts, table } from "../store.js";
import { plain, t } from "../words.js";
import { catalog } from "./catalog.js";

const folded = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l");

function content(close) {
  const search = h("input", {
    id: "search",
    class: "full",
    placeholder: t("say.search"),
    "aria-label": t("say.search"),
  });
  const found = h("div", { class: "found" }, h("p", { class: "muted" }, t("say.loading")));
  const name = h("input", {
    id: "own-name",
    class: "grow",
    required: true,
    placeholder: t("say.name"),
    "aria-label": t("say.name"),
  });
  const value = h("input", { id: "own-value", class: "number", required: true, placeholder: "λ", "aria-label": "λ" });
  const cavities = ["wall", "frame"].map((rule) => {
    const label = t(`cavity.${rule}`);
    return { name: label, value: { cavity: rule }, words: `${label} air cavity`, source: "" };
  });
  const matches = async () => {
    const entries = [...(await catalog()).materials, ...cavities];
    const asked = folded(search.value).split(/\s+/);
    const hits = entries.filter((entry) =>
      asked.every((word) => folded(`${entry.name} ${entry.words}`).includes(word)),
    );
    const rank = (entry) =>
      Number(!folded(entry.name).startsWith(asked[0])) + Number(!folded(entry.name).includes(asked[0]));
    return hits.sort((a, b) => rank(a) - rank(b));
  };
  const take = (entry) => entry && close([entry.name, entry.value ?? entry.name]);
  const line = (entry) =>
    button([h("span", { class: "grow" }, entry.name), plain(entry.conductivity)], () => take(entry), {
      title: entry.source,
    });
  search.oninput = async () => {
    const hits = await matches();
    show(found, hits.length ? hits.map(line) : h("p", { class: "muted" }, t("say.nothing_found")));
  };
  search.onkeydown = async (event) => {
    if (event.key === "ArrowDown") found.querySelector("button")?.focus();
    if (event.key !== "Enter") return;
    event.preventDefault();
    take((await matches())[0]);
  };
  search.oninput();
  value.oninput = () => value.setCustomValidity("");
  const onsubmit = async (event) => {
    event.preventDefault();
    const { answer, error } = await read(value.value, "W/(m·K)", true);
    value.setCustomValidity(error ?? (answer > 0 ? "" : t("say.positive")));
    if (value.reportValidity()) close([name.value.trim(), answer]);
  };
  return [
    h("h2", {}, t("panel.picker")),
    search,
    found,
    h("h3", {}, t("panel.own")),
    h("form", { class: "row", onsubmit }, name, value, h("small", {}, "W/(m·K)"), h("button", {}, t("button.add"))),
    h("div", { class: "buttons" }, cancel(close)),
  ];
}

/** Resolves to the name of the material that was added. It never replaces another of that name. */
export async function addMaterial() {
  const [asked, value] = (await dialog(content)) ?? [];
  if (!asked) return undefined;
  const { materials, environments } = parts.document.data;
  const taken = {
    nothing: 0,
    ignore: 0,
    inside: 0,
    outside: 0,
    unheated: 0,
    ...table(environments),
    ...table(materials),
  };
  let name = asked;
  for (let count = 2; Object.hasOwn(taken, name) && taken[name] !== value; count++) name = `${asked} (${count})`;
  return (await set(["materials", name], value)) ? name : undefined;
}
