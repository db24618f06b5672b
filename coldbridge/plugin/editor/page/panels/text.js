// The text of the detail file, beside the drawing.
import { button } from "../controls.js";
import { byId, h, show } from "../dom.js";
import { act } from "../server.js";
import { current, parts, ui, update } from "../store.js";
import { t } from "../words.js";
import { nextStep } from "./steps.js";

const LINE = 17;
let timer = 0;
let sending = 0;
/** The server's text from which the typed one started. */
let before = "";

/** Send what has been typed, before any other action. */
export function flush() {
  if (!timer) return;
  clearTimeout(timer);
  timer = 0;
  sending++;
  const text = byId("text").value;
  act(() => ({ do: "text", text, before })).then((done) => {
    if (done) before = text;
    sending--;
    update({ typing: Boolean(timer || sending || (!done && ui.offline)) });
  });
}

export function listenToText() {
  const area = byId("text");
  area.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(flush, 300);
    update({ typing: true, selected: null });
  };
  area.onblur = flush;
  area.onscroll = () => {
    byId("numbers").scrollTop = area.scrollTop;
  };
}

export function goToLine(line) {
  const area = byId("text");
  const lines = area.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  area.scrollTo(0, (line - 3) * LINE);
}

/** Take the server's text, and bring the first line that differs into view. */
function replace(area, text) {
  const [old, lines] = [area.value, text].map((each) => each.split("\n"));
  const line = lines.findIndex((each, index) => each !== old[index]);
  const { selectionStart, scrollTop } = area;
  area.value = text;
  area.setSelectionRange(selectionStart, selectionStart);
  const seen = line * LINE >= scrollTop && (line + 2) * LINE < scrollTop + area.clientHeight;
  area.scrollTop = seen || old.length < 2 ? scrollTop : (line - 3) * LINE;
}

export function showText() {
  const area = byId("text");
  if (!ui.typing) {
    before = parts.document.text;
    if (area.value !== before) replace(area, before);
  }
  area.ariaLabel = t("panel.text");
  const count = area.value.split("\n").length;
  const fault = current("outcome")?.fault;
  const wrong = fault && !nextStep(fault.code) ? Math.min(fault.line ?? 0, count) : 0;
  const numbers = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => `${from + index}\n`).join("");
  const marked = wrong > 0 && [numbers(1, wrong - 1), h("mark", {}, String(wrong)), "\n"];
  show(byId("numbers"), marked, `${numbers(wrong + 1, count)}\n`);
  byId("numbers").scrollTop = area.scrollTop;
  const size = button(t(ui.wide ? "button.smaller" : "button.larger"), () => update({ wide: !ui.wide }), {
    class: ui.wide ? "plain wide" : "plain",
  });
  show(byId("text-head"), h("h2", {}, t("panel.text")), size);
}
