// Elements from plain values. Text only ever becomes text nodes, so no name can be markup.

const SVG = new Set(["svg", "path"]);

/** @returns {any} */
export function h(tag, properties = {}, ...children) {
  /** @type {any} */
  const node = SVG.has(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  node.append(...present(children));
  apply(node, properties);
  return node;
}

const present = (children) => children.flat(4).filter((child) => child || child === "");

function apply(node, properties) {
  const before = node.given ?? {};
  node.given = properties;
  for (const key of Object.keys({ ...before, ...properties })) {
    const value = properties[key];
    if (key.startsWith("on") || key === "checked") node[key] = value ?? null;
    else if (key === "value") {
      if (node !== document.activeElement || (node.value === before.value && value !== before.value))
        node.value = value;
    } else if (value === before[key]) continue;
    else if (key === "colour") node.style.background = value ?? "";
    else if (key.startsWith("aria-")) node.setAttribute(key, String(value));
    else if (value === undefined || value === null || value === false) node.removeAttribute(key);
    else node.setAttribute(key, value === true ? "" : value);
  }
}

/** Make an element's children like these, but keep those that are there: the focus and what is being typed stay. */
export function show(parent, ...children) {
  const wanted = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((/** @type {any} */ node, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName || old.given?.id !== node.given?.id || old.type !== node.type) {
      old.replaceWith(node);
    } else if (node instanceof Text) {
      if (old.data !== node.data) old.data = node.data;
    } else {
      show(old, ...node.childNodes);
      apply(old, node.given);
    }
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

/** @returns {any} */
export const byId = (id) => document.getElementById(id);

/** A symbol of our own, such as f_Rsi, with its subscript. */
export function symbol(name) {
  const [main, sub] = name.split("_");
  return h("span", {}, main, sub && h("sub", {}, sub));
}
