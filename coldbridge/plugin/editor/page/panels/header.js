// The file's name, the buttons for the whole file, and what must not be missed.
import { button, choice, icon, named } from "../controls.js";
import { byId, h } from "../dom.js";
import { download, report, save } from "../files.js";
import { travel } from "../keys.js";
import { act } from "../server.js";
import { parts, result, ui } from "../store.js";
import { t } from "../words.js";

export function header() {
  const { name, unsaved, undo, redo, language, text } = parts.document;
  const history = (way, path, can) =>
    button(icon(path), () => travel(way), { id: way, class: "plain", disabled: !can, ...named(t(`button.${way}`)) });
  const writer = (format) =>
    button(t(`button.${format}`), () => report(format), { id: format, disabled: !result() || ui.reporting });
  const state = unsaved || ui.typing ? t("say.unsaved") : parts.document.named ? t("say.saved") : "";
  return [
    h("strong", {}, name),
    h("span", { id: "state", class: "muted grow" }, state),
    history("undo", "M7 4L3 8l4 4M3 8h9a4 4 0 010 8H9", undo),
    history("redo", "M13 4l4 4-4 4M17 8H8a4 4 0 000 8h3", redo),
    button(t("button.save"), () => save(), { id: "save", class: unsaved && "main", disabled: !text, title: "Ctrl+S" }),
    button(t("button.save_as"), () => save(true), { disabled: !text, title: "Ctrl+Shift+S" }),
    writer("html"),
    writer("pdf"),
    choice(
      [
        ["en", "EN"],
        ["pl", "PL"],
      ],
      language,
      (code) => act({ do: "language", code }),
    ),
  ];
}

export function banner() {
  if (ui.offline) return [t("say.offline"), button(t("button.download"), () => download(byId("text").value))];
  if (!parts.document.conflict) return [];
  return [
    t("say.conflict", { file: parts.document.name }),
    button(t("button.load"), () => act({ do: "load" })),
    button(t("button.save_as"), () => save(true)),
    button(t("button.overwrite"), () => act({ do: "save", overwrite: true })),
  ];
}
