// The result, or why there is none.
import { button, choice, number } from "../controls.js";
import { h, symbol } from "../dom.js";
import { act } from "../server.js";
import { current, list, parts, table, ui, update } from "../store.js";
import { goTo } from "../view/camera.js";
import { fixed, plain, t } from "../words.js";
import { emptyFaces, nextStep } from "./steps.js";
import { goToLine } from "./text.js";

const SYSTEMS = ["internal", "overall_internal", "external"];
/** The notes that say how the value is to be read, or that it rests on what the drawing does not bear out. */
const NEVER_FOLDED = /^(given|flank\.(given_\w+_differs|value_of_part))$/;

function message({ text: said, code = "", at, line, failed = true }) {
  // The library's remedies speak of the file. The page adds which of its own tools to use.
  const text = [said, parts.words[`remedy.${String(code).replace(".", "_")}`]].filter(Boolean).join(" ");
  const style = { class: failed ? "message failed" : "message" };
  if (!at && !line) return h("p", style, text);
  const go = () => (at ? goTo(at) : goToLine(line));
  return button([text, " ", h("u", {}, at ? t("result.show") : t("result.line", { line }))], go, style);
}

/** The first message of each kind, with the others folded away. */
function grouped(messages) {
  const kinds = messages.map(({ code }, index) => (code === "check.more" ? messages[index - 1]?.code : code));
  return [...new Set(kinds)].map((kind) => {
    const [first, ...rest] = messages.filter((_, index) => kinds[index] === kind);
    return [message(first), rest.length > 0 && folded(kind, t("result.more"), rest.map(message))];
  });
}

/** It stays open from one result to the next. */
function folded(id, title, content) {
  const ontoggle = ({ target }) => Object.assign(ui.unfolded, { [id]: target.open });
  return h("details", { id, open: Boolean(ui.unfolded[id]), ontoggle }, h("summary", {}, title), content);
}

function empty() {
  const faces = emptyFaces();
  return (
    faces.length > 0 &&
    h(
      "div",
      { id: "empty" },
      message({
        text: t(parts.document.data.cad?.voids ? "result.empty_left" : "result.empty", { count: faces.length }),
        at: faces[0].at,
        line: null,
      }),
    )
  );
}

const advice = (step) => step && h("p", { id: "step", class: "step" }, t(`step.${step}`));

function fault(found) {
  const step = nextStep(found.code);
  if (step) {
    return [advice(step), folded("why", t("result.why"), message({ ...found, failed: false }))];
  }
  const again =
    found.code === "editor.crashed" && button(t("button.again"), () => act({ do: "again" }), { id: "again" });
  return h("div", { id: "fault" }, h("h2", { class: "bad" }, t("result.none")), empty(), message(found), again);
}

function term(flank, index) {
  const { system } = ui;
  const given = flank.origin === "given";
  const override = (value) => act({ do: "flank", index, key: "U", value });
  const more = {
    id: `u-${index + 1}`,
    class: given ? "number given" : "number",
    title: t("result.override"),
    unit: "W/(m²·K)",
    "aria-label": `U ${index + 1}`,
  };
  const { length } = table(list(parts.document.data.flanks)[flank.entry]);
  const measured = (typeof length === "object" ? length[system] : length) === undefined;
  const remarks = [parts.words[`origin.${flank.origin}`], !measured && t("result.length_given")];
  const size = flank.length ? `${fixed(flank.length[system], 3)} m` : `${fixed(flank.area?.[system], 3)} m²`;
  return h(
    "div",
    { class: "row" },
    h("span", { class: "tag" }, String(index + 1)),
    flank.U === null
      ? `ψ ${fixed(flank.psi?.[system], 3)}`
      : number(given ? flank.U : fixed(flank.U, 4), override, more),
    h("span", {}, `× ${size} = ${fixed(flank.loss[system], 4)}`),
    h("span", { class: "grow note" }, remarks.filter(Boolean).join(", ")),
  );
}

function solved(result) {
  const [value, full, lower, upper] = result.bridge[ui.system] ?? [];
  const failed = result.messages.filter((each) => each.failed);
  const [own, notes] = [true, false].map((given) =>
    result.messages.filter((each) => !each.failed && NEVER_FOLDED.test(each.code) === given),
  );
  const missed = result.sound && result.verdicts.some(({ passed }) => !passed);
  const muted = (text) => h("span", { class: "muted" }, text);
  const verdict = ({ name, quantity, limit, passed }) => [
    h("dt", {}, t("say.limits")),
    h(
      "dd",
      { class: passed ? "good" : "bad" },
      `${passed ? "✓" : "✗"} ${name}: `,
      symbol(quantity === "psi" ? "ψ" : "f_Rsi"),
      ` ${quantity === "psi" ? "≤" : "≥"} ${plain(limit)}`,
    ),
  ];
  return [
    !value && advice(nextStep()),
    h(
      "div",
      { class: result.sound ? "lead" : "lead muted" },
      symbol(result.symbol),
      h("b", { id: "psi", title: full }, value ?? "–"),
      muted(result.unit),
    ),
    h("div", { id: "bounds", class: "note" }, value ? t("result.bounds", { lower, upper }) : t("result.no_bridge")),
    result.effective && h("div", { class: "note" }, t("result.effective")),
    h(
      "dl",
      { class: "figures" },
      h("dt", {}, symbol("f_Rsi")),
      h(
        "dd",
        { title: t("result.surface") },
        h("b", { id: "f-rsi" }, fixed(result.f_rsi, 3)),
        result.opaque && muted(` ${t("result.opaque")},`),
        result.coldest && muted(` ${t("result.coldest", { value: fixed(result.coldest.temperature, 1) })}`),
      ),
      result.others.map(([name, [own], unit]) => [h("dt", {}, symbol(name)), h("dd", {}, `${own} `, muted(unit))]),
      result.verdicts.map(verdict),
    ),
    h(
      "p",
      { id: "checks", class: result.passed ? "good" : "bad" },
      t(result.passed ? "result.passed" : missed ? "result.missed" : "result.failed"),
    ),
    own.map(message),
    empty(),
    h("div", { id: "failed" }, grouped(failed)),
    result.flanks.length > 0 &&
      h("h3", {}, t(result.flanks.some(({ area }) => area) ? "result.subtracted_areas" : "result.subtracted")),
    h("div", { id: "terms" }, result.flanks.map(term)),
    notes.length > 0 && folded("notes", t("result.notes", { count: notes.length }), notes.map(message)),
  ];
}

export function outcome() {
  if (!parts.document.text.trim() && !ui.typing) return [];
  const found = current("outcome");
  if (found?.fault) return fault(found.fault);
  const systems = SYSTEMS.map((system) => [system, t(`system.${system}`)]);
  const { frame } = parts.document.data;
  const waiting = [
    h("div", { class: "lead muted" }, symbol(frame ? "U_f" : "ψ"), h("b", {}, "…")),
    h("div", { id: "busy", class: "note" }, t(ui.offline ? "result.none" : "result.solving")),
  ];
  return [
    !frame && choice(systems, ui.system, (system) => update({ system })),
    found?.result ? solved(found.result) : waiting,
  ];
}
