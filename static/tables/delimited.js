// Rows of cells to and from separated text, with quotes as spreadsheets write them.

export const isBlank = (cells) => cells.every((cell) => !cell.trim());

export function parse(text, separator, { keepBreaks = false } = {}) {
  const cell = new RegExp(`"((?:[^"]|"")*)"(?=[${separator}\n]|$)|[^${separator}\n]*`, "y");
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const rows = [[]];
  for (let at = 0; at <= source.length; at = cell.lastIndex + 1) {
    cell.lastIndex = at;
    const [plain, quoted] = cell.exec(source);
    const unquoted = quoted?.replaceAll('""', '"');
    rows.at(-1).push(((keepBreaks ? unquoted : unquoted?.replaceAll("\n", " ")) ?? plain).trim());
    if (source[cell.lastIndex] === "\n") rows.push([]);
  }
  return rows;
}

export function writeRow(cells, separator) {
  const quote = (cell) => (cell.includes(separator) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return cells.map(quote).join(separator);
}

export const write = (rows, separator) => rows.map((cells) => `${writeRow(cells, separator)}\n`).join("");
