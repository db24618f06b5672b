// The buttons and fields that panels are made of.
import { h } from "./dom.js";
import { ask } from "./server.js";
import { parts, ui, update } from "./store.js";
import { parse, plain, t } from "./words.js";

export const icon = (path) => h("svg", { class: "icon", viewBox: "0 0 20 20" }, h("path", { d: path }));

export const button = (label, onclick, more = {}) => h("button", { type: "button", onclick, ...more }, label);

export const named = (title) => ({ title, "aria-label": title });

export const remover = (onclick) => button("×", onclick, { class: "plain", ...named(t("button.remove")) });

/** Buttons of which one is chosen. Options are pairs of a value and a label. */
export function choice(options, chosen, choose, more = {}) {
  const buttons = options.map(([value, label]) =>
    button(label, () => choose(value), { "aria-pressed": value === chosen }),
  );
  return h("div", { class: "choice", ...more }, buttons);
}

/** A typed number in `unit`. The library reads one that has a unit of its own. The reply is as that of `ask`. */
export async function read(text, unit, quiet = false) {
  if (!Number.isNaN(parse(text))) return { answer: parse(text) };
  // The old result must not stand beside the new text meanwhile.
  update({ pending: ui.pending + 1 });
  return ask({ do: "number", text, unit }, quiet).finally(() => update({ pending: ui.pending - 1 }));
}

/** A field that gives a number in its `unit`, by default a length, or null when it is emptied and not `needed`. */
export function number(value, change, options = {}) {
  const { unit = parts.document.unit, needed = false, ...more } = options;
  const onchange = async ({ target }) => {
    const { answer: typed, error } = target.value.trim() ? await read(target.value, unit) : { answer: null };
    if (error || (needed && typed === null)) {
      target.value = plain(value);
    } else {
      target.value = target.given.value = plain(typed);
      change(typed);
    }
  };
  return h("input", {
    class: "number",
    autocomplete: "off",
    value: plain(value),
    onchange,
    ...more,
  });
}

/** A list to choose from. A value that is none of the options is shown as it is. The empty one gives null. */
export function select(options, value, change, more = {}) {
  const chosen = String(value ?? "");
  const all = options.some(([own]) => own === chosen) ? options : [[chosen, chosen], ...options];
  const onchange = ({ target }) => {
    target.given.value = target.value;
    change(target.value || null);
  };
  return h(
    "select",
    { value: chosen, onchange, ...more },
    all.map(([own, label]) => h("option", { value: own }, label)),
  );
}

export function tick(label, checked, change) {
  const box = h("input", { type: "checkbox", checked, onchange: ({ target }) => change(target.checked) });
  return h("label", { class: "row grow" }, box, h("span", { class: "grow" }, label));
}

export function row(label, control, unit = "", more = {}) {
  return h(
    "label",
    { class: "row", ...more },
    h("span", { class: "grow" }, label),
    control,
    unit && h("small", {}, unit),
  );
}

export function section(id, open, ...children) {
  return h("details", { id: `panel-${id}`, open }, h("summary", {}, t(`panel.${id}`)), children);
}
