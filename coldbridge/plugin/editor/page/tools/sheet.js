// The window and the scale of a drawing.
import { read } from "../controls.js";
import { prompt } from "../dialogs.js";
import { nextStep } from "../panels/steps.js";
import { act } from "../server.js";
import { parts, ui, update } from "../store.js";
import { frame } from "../view/camera.js";
import { boundsOf, distance } from "../view/paths.js";
import { ACCENT } from "../view/pen.js";
import { rounded, squareFrom } from "../view/snap.js";
import { length, t } from "../words.js";
import { ofTwoPoints } from "./shapes.js";

/** Go on to the next tool, unless the user has taken up another while the server was asked. */
function goOn(from, to) {
  if (ui.tool === from) update({ tool: to });
}

export const crop = ofTwoPoints({
  name: "window",
  key: "w",
  icon: "M6 2v12h12M2 6h12v12",
  offered: () => Boolean(parts.sheet),
  place: rounded,
  style: () => ({ fill: "#1f5fa811", stroke: ACCENT, width: 1.5 }),
  async done(a, b) {
    if (!(await act({ do: "window", corners: [a, b] }))) return;
    frame(/** @type {any} */ (boundsOf([[a, b]])));
    goOn("window", "fill");
  },
});

export const scale = ofTwoPoints({
  name: "scale",
  key: "m",
  icon: "M2 7h16v6H2zM6 7v3M10 7v3M14 7v3",
  flat: true,
  place: (point, [first]) => squareFrom(first, point),
  offered: () => Boolean(parts.sheet),
  async done(a, b) {
    const title = t("say.true_length", { unit: parts.document.unit });
    const text = await prompt(title, length(distance(a, b)), t("button.set_scale"));
    if (text === undefined) return;
    const { answer, error } = await read(text, parts.document.unit);
    if (error || !(await act({ do: "scale", points: [a, b], length: answer }))) return;
    goOn("scale", nextStep() === "window" ? "window" : "select");
  },
});
