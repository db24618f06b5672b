// What holds for the whole detail, and the sizes of what is selected.
import { button, number, remover, row, section, select, tick } from "../controls.js";
import { h } from "../dom.js";
import { set } from "../server.js";
import { list, marks, parts, table, ui } from "../store.js";
import { removeSelected, selectedRegion } from "../tools/select.js";
import { tidy } from "../view/paths.js";
import { plain, t } from "../words.js";

const LIMITS = ["PL", "DE", "UK", "IE", "NL", "passive-house"];

const removable = (label, keys) =>
  h(
    "div",
    { class: "row" },
    h("span", { class: "grow" }, label),
    remover(() => set(keys, null)),
  );

function ground({ ground: own, junction }, unit) {
  const given = table(own);
  const field = (key, usual) =>
    number(given[key], (value) => set(["ground", key], value), { placeholder: plain(usual) });
  return [
    junction ? h("h3", {}, t("tool.ground")) : removable(h("b", {}, t("tool.ground")), ["ground"]),
    !junction && row(t("say.ground_level"), field("level", 0), unit),
    row(t("say.floor_width"), field("floor_width", 8 / parts.document.metres), unit),
    row(
      t("say.option"),
      select(
        [
          ["A", "A"],
          ["B", "B"],
        ],
        given.option ?? "B",
        (value) => set(["ground", "option"], value),
      ),
    ),
  ];
}

export function settings() {
  const { data, unit } = parts.document;
  const { symmetry, probes, references, opening } = marks();
  const name = h("input", {
    value: plain(data.name),
    class: "grow wider",
    onchange: ({ target }) => set(["name"], target.value),
  });
  const sections = ["vertical", "plan"].map((each) => [each, t(`say.${each}`)]);
  const limits = [["", "–"], ...LIMITS.map((each) => [each, each])];
  return section(
    "detail",
    true,
    row(t("say.name"), name),
    !data.junction &&
      row(
        t("say.section"),
        select(sections, data.section ?? "vertical", (value) => set(["section"], value)),
      ),
    row(
      t("say.limits"),
      select(limits, list(data.requirements).join(", "), (own) => set(["requirements"], own && [own])),
    ),
    !data.junction && tick(t("say.extend"), data.extend === true, (value) => set(["extend"], value)),
    symmetry.map((plane, index) =>
      removable(`${t("tool.symmetry")}: ${Object.entries(plane).map(([axis, at]) => `${axis} = ${plain(at)}`)}`, [
        "symmetry",
        index,
      ]),
    ),
    probes.map((probe) => removable(`${t("tool.probe")}: ${probe.name}`, ["probes", probe.name])),
    references.length > 0 && removable(t("tool.reference"), ["reference"]),
    opening.length > 0 && removable(`${t("tool.opening")}: ${opening.join(", ")}`, ["opening"]),
    list(data.flanks).map((flank, index) =>
      removable(
        `${t("say.override")}: ${Object.keys(table(flank))
          .filter((key) => key !== "at")
          .map((key) => (key === "length" ? t("say.length") : key))
          .join(", ")}`,
        ["flanks", index],
      ),
    ),
    (data.ground || (data.junction && parts.form?.some(({ name }) => name === "floor"))) && ground(data, unit),
    list(data.notes).map((note, index) => removable(h("span", { class: "note" }, String(note)), ["notes", index])),
  );
}

export function selection() {
  if (!ui.selected) return null;
  const region = selectedRegion();
  const [a, , b] = (region?.box && region.rings[0]) || [];
  const size = (axis) => {
    const resize = (value) => {
      const far = tidy(b.with(axis, a[axis] + Math.sign(b[axis] - a[axis]) * value));
      if (value > 0) set([...ui.selected, "box"], [a, far]);
    };
    return row(
      t(axis ? "say.height" : "say.width"),
      number(Math.abs(b[axis] - a[axis]), resize, { needed: true }),
      parts.document.unit,
    );
  };
  return section(
    "selection",
    true,
    a && [size(0), size(1)],
    button(t("button.remove"), removeSelected, { class: "full" }),
  );
}
