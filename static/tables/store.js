// Keep the model where the form posts it: in the text area, or deflated in a hidden input if the table is long.
// A browser takes seconds to fill a text area with such a table, and a draft would hold all of it at every key.

import { ownColumns, readHeaded, readOwn } from "./headers.js";
import { LONG_ROWS } from "./model.js";

const PAUSE_MS = 500;

function inflate(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

async function deflate(text) {
  const bytes = new Uint8Array(
    await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer(),
  );
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192)
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  return btoa(binary);
}

// The table that the two controls hold, or null if the grid could not hold all of it. The text outranks the other.
async function readStored(text, packed, config) {
  if (text.trim()) return readHeaded(text, config, 1);
  if (!packed) return { columns: ownColumns(config), rows: [] };
  try {
    return readOwn(await inflate(packed), config);
  } catch {
    return null;
  }
}

export class Store {
  // What the controls held when they last agreed with the model.
  #agreed = {};
  // The timer of a long table's packing, until that is done.
  #packing = null;

  /**
   * @param {HTMLTextAreaElement} area
   * @param {HTMLInputElement} packed
   * @param {import("./model.js").Model} model
   * @param {AbortSignal} signal
   */
  constructor(area, packed, model, signal) {
    this.area = area;
    this.packed = packed;
    this.model = model;
    // A form sent before the packing is done carries the plain text.
    const supply = ({ formData }) => this.#packing && formData.has(area.name) && formData.set(area.name, model.text);
    area.form.addEventListener("formdata", supply, { signal });
    signal.addEventListener("abort", () => this.#stopPacking());
  }

  get isFollowed() {
    return this.area.value === this.#agreed.text && this.packed.value === this.#agreed.packed;
  }

  // Whether this is the table that the server drew, and not a draft. A packed table ends with its checksum.
  get isAsDrawn() {
    return this.area.value === this.area.defaultValue && this.packed.value.slice(-12) === this.packed.dataset.ending;
  }

  async read(config) {
    const [text, packed] = [this.area.value, this.packed.value];
    const table = await readStored(text, packed, config);
    return text === this.area.value && packed === this.packed.value ? table : this.read(config);
  }

  // The model has taken what was read.
  agree() {
    this.#stopPacking();
    this.#hold(this.area.value, this.area.value.trim() ? "" : this.packed.value);
  }

  write() {
    this.#stopPacking();
    if (this.model.rows.length <= LONG_ROWS) {
      this.#hold(this.model.text, "");
      return this.announce();
    }
    this.#hold("", this.packed.value);
    const packing = setTimeout(async () => {
      const packed = await deflate(this.model.text);
      if (packing !== this.#packing) return;
      this.#packing = null;
      this.#hold("", packed);
      this.announce();
    }, PAUSE_MS);
    this.#packing = packing;
  }

  announce() {
    this.area.dispatchEvent(new Event("input", { bubbles: true }));
  }

  #stopPacking() {
    clearTimeout(this.#packing);
    this.#packing = null;
  }

  #hold(text, packed) {
    if (this.area.value !== text) this.area.value = text;
    if (this.packed.value !== packed) this.packed.value = packed;
    this.#agreed = { text: this.area.value, packed };
  }
}
