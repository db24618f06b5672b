// Saving, and the report.
import { prompt, toast } from "./dialogs.js";
import { h } from "./dom.js";
import { flush } from "./panels/text.js";
import { act, ask } from "./server.js";
import { parts, update } from "./store.js";
import { t } from "./words.js";

export async function save(rename = false) {
  const { named, name } = parts.document;
  const chosen = named && !rename ? null : await prompt(t("say.file_name"), name, t("button.save"));
  flush();
  return chosen !== undefined && act({ do: "save", name: chosen });
}

export async function report(format) {
  if ((parts.document.unsaved || parts.document.conflict) && !(await save())) return;
  update({ reporting: true });
  toast(t("say.writing"));
  const { answer } = await ask({ do: "report", format });
  update({ reporting: false });
  if (answer) {
    const link = h("a", { href: `report/${encodeURIComponent(answer)}`, target: "_blank" }, t("button.open"));
    toast(t("say.written", { file: answer }), link);
  }
}

/** The way out for the text when the server has gone. */
export function download(text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  h("a", { href, download: parts.document.name }).click();
}
