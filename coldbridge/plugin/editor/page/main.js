// Puts the page together.
import { byId, show } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { banner, header } from "./panels/header.js";
import { junction } from "./panels/junction.js";
import { layers } from "./panels/layers.js";
import { materials } from "./panels/materials.js";
import { overlay } from "./panels/overlay.js";
import { outcome } from "./panels/result.js";
import { selection, settings } from "./panels/settings.js";
import { listenToText, showText } from "./panels/text.js";
import { ask, follow } from "./server.js";
import { parts, subscribe, ui } from "./store.js";
import { hint, toolbar } from "./tools/index.js";
import { listenToPointer, showStage } from "./view/stage.js";

subscribe(() => {
  const { name, unsaved, language, text } = parts.document;
  document.title = `${unsaved ? "• " : ""}${name} – coldbridge`;
  document.documentElement.lang = language;
  showStage();
  show(byId("header"), header());
  show(byId("banner"), banner());
  show(byId("left"), text.trim() ? [junction(), materials(), selection(), layers(), settings()] : []);
  show(byId("tools"), toolbar());
  show(byId("over"), overlay());
  show(byId("hint"), hint());
  show(byId("result"), outcome());
  showText();
});

// The server holds the work, so leaving loses only what has not reached it.
addEventListener("beforeunload", (event) => {
  if (ui.pending || ui.typing || (ui.offline && parts.document?.unsaved)) event.preventDefault();
});
listenToKeys();
listenToPointer();
listenToText();
await ask({ do: "language", code: navigator.language.startsWith("pl") ? "pl" : "en", suggested: true });
follow();
