// Rows of cells to and from separated text, with quotes as spreadsheets write them.

export const isBlank = (cells) => cells.every((cell) => !cell.trim());

export function parse(text, separator) {
  const cell = new RegExp(`"((?:[^"]|"")*)"(?=[${separator}\n]|$)|[^${separator}\n]*`, "y");
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  for (let at = 0; at <= source.length; at = cell.lastIndex + 1) {
    cell.lastIndex = at;
    const [plain, quoted] = cell.exec(source);
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replaceAll("\n", " ").trim());
    if (source[cell.lastIndex] === "\n") rows.push([]);
  }
  return rows;
}

export function write(rows, separator) {
  const quote = (cell) => (cell.includes(separator) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((cells) => `${cells.map(quote).join(separator)}\n`).join("");
}

// The text of a long table, which the server keeps in the page deflated and in base64.
export function inflate(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}
