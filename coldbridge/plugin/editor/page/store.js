// What the server has sent, and what only this page knows.

/** @type {Record<string, any>} */
export const parts = {};

/** @type {Record<string, any>} */
export const ui = {
  tool: "select",
  fill: undefined,
  view: "materials",
  system: "external",
  pending: 0,
  typing: false,
  unfolded: {},
};

/** @type {(() => void)[]} */
const listeners = [];

export function subscribe(listener) {
  listeners.push(listener);
}

export function update(changes = {}) {
  Object.assign(ui, changes);
  if (parts.document) for (const listener of listeners) listener();
}

/** A part, if it is of the text as it stands. No number or field is shown but through this. */
export function current(name) {
  const settled = !ui.pending && !ui.typing && !ui.offline;
  return settled && parts[name]?.revision === parts.document.revision ? parts[name] : null;
}

export const result = () => current("outcome")?.result ?? null;
export const marks = () => parts.document.marks;

/** A table of the file. The text is the user's, so anything else there counts as an empty one. */
export const table = (value) => (value && typeof value === "object" && !Array.isArray(value) ? value : {});
export const list = (value) => (Array.isArray(value) ? value : []);
