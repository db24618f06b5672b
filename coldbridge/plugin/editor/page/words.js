// Words and numbers in the page's language.
import { parts } from "./store.js";

export function t(key, fields = {}) {
  return (parts.words?.[key] ?? key).replace(/\{(\w+)\}/g, (_, name) => fields[name]);
}

const marked = (text) => text.replace(".", t("language.decimal"));

/** With so many decimals. */
export function fixed(value, decimals) {
  if (typeof value !== "number") return "–";
  return marked(value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "")).replace("-", "−");
}

/** As it is typed into a field. */
export function plain(value) {
  return typeof value === "number" ? marked(String(Number(value.toPrecision(9)))) : String(value ?? "");
}

/** A length in the file's unit, to a tenth of a millimetre. */
export function length(value) {
  return plain(Number(value.toFixed(Math.round(4 + Math.log10(parts.document.metres)))));
}

/** NaN unless the text is one number, with a point or a comma. In English "1,500" could be either of two. */
export function parse(text) {
  const word = text.trim().replace("−", "-");
  const ambiguous = t("language.decimal") === "." && /^[+-]?[1-9]\d{0,2},\d{3}$/.test(word);
  return !ambiguous && /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?$/i.test(word)
    ? Number(word.replace(",", "."))
    : NaN;
}
