// The calls to the server. Actions go one after another, in the order in which they were made.
import { confirm, toast } from "./dialogs.js";
import { parts, ui, update } from "./store.js";
import { t } from "./words.js";

let serial = 0;
/** @type {Promise<any>} */
let last = Promise.resolve();

async function call(path, action) {
  const options = action && { method: "POST", body: JSON.stringify(action) };
  const response = await fetch(`${path}?after=${serial}`, options);
  if (response.status === 413) return { error: t("say.too_large") };
  const reply = await response.json();
  if (reply.serial > serial || ui.offline) {
    serial = Math.max(serial, reply.serial);
    Object.assign(parts, reply.parts);
    update({ offline: false });
  }
  return reply;
}

/** Keep up with the server for as long as the page is open. */
export async function follow() {
  for (;;) {
    try {
      await call("state");
    } catch (error) {
      console.warn(error);
      update({ offline: true });
      serial = 0;
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
  }
}

/** Ask for something that changes no text. The reply has an `answer`, or an `error` that has been shown. */
export async function ask(action, quiet = false) {
  const reply = await call("action", action).catch(() => ({ error: t("say.offline") }));
  if (reply.ask) {
    return (await confirm(reply.error, t("button.overwrite"))) ? ask({ ...action, overwrite: true }) : reply;
  }
  if (reply.error && !quiet) toast(reply.error);
  return reply;
}

/** Change the text. A function gives the action when its turn has come. Resolves to whether it was done. */
export function act(action) {
  update({ pending: ui.pending + 1 });
  last = last.then(async () => {
    try {
      const { answer, error } = await ask(typeof action === "function" ? action() : action);
      if (answer?.length) toast(answer.join(" "));
      return !error;
    } finally {
      update({ pending: ui.pending - 1 });
    }
  });
  return last;
}

/** Set a key of the file, or remove it with null. */
export const set = (keys, value) => act({ do: "change", changes: [{ keys, value }] });
export const append = (keys, value) => act({ do: "change", changes: [{ keys, append: value }] });
