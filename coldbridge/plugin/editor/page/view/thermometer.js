// The temperature under the pointer. The library gives it, for one point at a time.
import { byId } from "../dom.js";
import { ask } from "../server.js";
import { current } from "../store.js";
import { fixed } from "../words.js";
import { camera, toScreen } from "./camera.js";
import { holds } from "./paths.js";

let wanted = null;
let busy = false;

export async function readAt(point) {
  const label = byId("pointer");
  const field = current("field");
  wanted = point && field?.parts.some(({ rings }) => holds(rings, point)) ? point : null;
  if (!wanted) return label.replaceChildren();
  const [x, y] = toScreen(point);
  Object.assign(label.style, {
    left: `${Math.min(x + 14, camera.width - 80)}px`,
    top: `${Math.min(y + 16, camera.height - 26)}px`,
  });
  if (busy) return;
  busy = true;
  const { answer } = await ask({ do: "temperature", at: point }, true);
  busy = false;
  if (wanted && current("field") === field)
    label.textContent = typeof answer === "number" ? `${fixed(answer, 2)} °C` : "";
  if (wanted && wanted !== point) readAt(wanted);
}
