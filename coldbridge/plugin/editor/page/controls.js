// The buttons and fields that panels are made of.
import { toast } from "./dialogs.js";
import { h } from "./dom.js";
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

/** A field that gives a number, or null when it is emptied. */
export function number(value, change, more = {}) {
  const onchange = ({ target }) => {
    const typed = target.value.trim() ? parse(target.value) : null;
    if (Number.isNaN(typed)) {
      toast(t("say.not_a_number", { text: target.value }));
      target.value = plain(value);
    } else {
      target.value = target.given.value = plain(typed);
      change(typed);
    }
  };
  return h("input", {
    class: "number",
    inputmode: "decimal",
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
