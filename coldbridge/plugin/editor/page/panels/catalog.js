// The catalog of materials and junctions, fetched once for each language and set of the user's own tables.
import { ask } from "../server.js";
import { parts } from "../store.js";

const known = new Map();

export async function catalog() {
  const key = JSON.stringify([parts.document.language, parts.document.data.material_tables]);
  if (!known.has(key)) known.set(key, ask({ do: "catalog" }));
  const { answer } = await known.get(key);
  if (!answer) known.delete(key);
  return answer ?? { materials: [], junctions: [] };
}
