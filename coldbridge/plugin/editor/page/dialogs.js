// Questions, and short notices.
import { byId, h } from "./dom.js";
import { t } from "./words.js";

let timer = 0;

export function toast(...content) {
  byId("toast").replaceChildren(...content);
  clearTimeout(timer);
  timer = setTimeout(
    () => byId("toast").replaceChildren(),
    content.length > 1 ? 30000 : 4000 + 60 * String(content[0]).length,
  );
}

/** Show what `content(close)` gives. Resolves to what is passed to `close`, or to undefined if the user leaves. */
export function dialog(content) {
  const box = byId("dialog");
  return new Promise((resolve) => {
    const close = (value) => {
      box.close();
      resolve(value);
    };
    box.oncancel = () => resolve(undefined);
    box.replaceChildren(...content(close));
    box.showModal();
  });
}

export const cancel = (close) => h("button", { type: "button", onclick: () => close() }, t("button.cancel"));

export function confirm(text, yes) {
  return dialog((close) => [
    h("p", {}, text),
    h("div", { class: "buttons" }, cancel(close), h("button", { class: "main", onclick: () => close(true) }, yes)),
  ]);
}

export function prompt(title, value, yes) {
  return dialog((close) => {
    const field = h("input", { class: "full", value, required: true, "aria-label": title });
    field.onfocus = () => field.select();
    const onsubmit = (event) => {
      event.preventDefault();
      close(field.value);
    };
    const buttons = h("div", { class: "buttons" }, cancel(close), h("button", { class: "main" }, yes));
    return [h("form", { onsubmit }, h("h2", {}, title), field, buttons)];
  });
}
