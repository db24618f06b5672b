// The dialog of the catalog's junctions.
import { button, icon } from "../controls.js";
import { cancel, dialog } from "../dialogs.js";
import { h, show } from "../dom.js";
import { act } from "../server.js";
import { AIR } from "../view/colours.js";
import { boundsOf } from "../view/paths.js";
import { t } from "../words.js";
import { catalog } from "./catalog.js";

function sketch(regions) {
  const bounds = boundsOf(regions.flatMap(({ rings }) => rings));
  if (!bounds) return icon("M10 2l7 4v8l-7 4-7-4V6zM3 6l7 4 7-4M10 10v8");
  const [x0, y0, x1, y1] = bounds;
  const path = ({ rings, kind, colour }) => {
    const d = rings.map((ring) => `M${ring.map(([x, y]) => `${x} ${-y}`).join("L")}z`).join("");
    return h("path", { d, fill: AIR[kind] ?? colour ?? "white", "fill-rule": "evenodd" });
  };
  return h("svg", { viewBox: `${x0} ${-y1} ${x1 - x0} ${y1 - y0}` }, regions.map(path));
}

export async function chooseJunction() {
  const junction = await dialog((close) => {
    const gallery = h("div", { class: "gallery" }, h("p", { class: "muted" }, t("say.loading")));
    const tile = ({ type, regions }) => button([sketch(regions), t(`junction.${type}`)], () => close(type));
    catalog().then(({ junctions }) => show(gallery, junctions.map(tile)));
    return [h("h2", {}, t("start.catalog")), gallery, h("div", { class: "buttons" }, cancel(close))];
  });
  if (junction) act({ do: "start", junction });
}
