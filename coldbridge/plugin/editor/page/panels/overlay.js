// What lies over the drawing: the first choice, the views, the legend, and the picture of a 3D detail.
import { button, choice, icon, named } from "../controls.js";
import { h } from "../dom.js";
import { act } from "../server.js";
import { current, parts, ui, update } from "../store.js";
import { fit, zoom } from "../view/camera.js";
import { plain, t } from "../words.js";
import { chooseJunction } from "./gallery.js";

const cover = (...content) => h("div", { id: "cover", class: "cover" }, content);

function start() {
  const way = (name, go) =>
    button([h("b", {}, t(`start.${name}`)), h("span", { class: "muted" }, t(`start.${name}_is`))], go, {
      id: `start-${name}`,
    });
  return cover(
    h("h2", {}, t("start.title")),
    way("catalog", chooseJunction),
    way("empty", () => act({ do: "start" })),
    h("p", { class: "muted" }, t("start.drawing")),
  );
}

function legend({ levels, colours, step }) {
  if (ui.view === "flow") return step && h("div", { class: "legend" }, t("view.flow_step", { step: plain(step) }));
  const strip = h(
    "div",
    {},
    colours.map((colour) => h("i", { colour })),
  );
  const every = t("view.isotherm_step", { step: plain(levels[1] - levels[0]) });
  return h(
    "div",
    { class: "legend" },
    plain(levels[0]).replace("-", "−"),
    strip,
    `${plain(levels.at(-1))} °C`,
    h("span", { class: "muted" }, every),
  );
}

/** A click on a sheet of an earlier scale would land elsewhere, so that sheet is covered too. */
function isReading() {
  const { data, measure, revision } = parts.document;
  if (!data.cad) return false;
  if (parts.sheet) return parts.sheet.measure !== measure && parts.outcome?.revision !== revision;
  return !parts.scene && !parts.outcome?.fault;
}

export function overlay() {
  const { text, opening, data } = parts.document;
  if (opening || isReading()) {
    return cover(h("p", { class: "muted" }, t("say.reading", { file: opening ?? data.cad.file })));
  }
  if (!text.trim()) return start();
  if (parts.picture) {
    const src = `data:image/svg+xml,${encodeURIComponent(parts.picture.svg)}`;
    return cover(h("img", { src, alt: t("hint.solid"), class: !current("picture") && "stale" }));
  }
  const views = ["materials", "temperature", "flow"].map((view) => [view, t(`view.${view}`)]);
  const zoomer = (name, path, go) => button(icon(path), go, { id: name, ...named(t(`view.${name}`)) });
  return [
    choice(views, ui.view, (view) => update({ view }), { class: "choice views" }),
    h(
      "div",
      { class: "choice zooms" },
      zoomer("out", "M5 10h10", () => zoom(1 / 1.4)),
      zoomer("in", "M5 10h10M10 5v10", () => zoom(1.4)),
      zoomer("fit", "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4", () => fit()),
      zoomer("all", "M2 4h16v12H2zM5 7h4v3H5zM12 10h3v3h-3z", () => fit(true)),
    ),
    ui.view !== "materials" && current("field") && legend(current("field")),
  ];
}
