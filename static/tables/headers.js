// Put headed text under the grid's columns. Headers are kept as written, so the server alone settles their meaning and
// their units: a header that is not recognised here just gets a column of its own.

import { isBlank, parse } from "./delimited.js";

const TITLE_ROWS = 10;

// The same reduction as name_key on the server.
const nameKey = (name) => name.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}%‰]/gu, "");

const hasFigures = (cells) => cells.some((cell) => /^[-−]?\d[\d.,]*$/.test(cell));

function specsFor(header, specs) {
  const exact = specs.filter((spec) => spec.header === header);
  const keys = [nameKey(header), nameKey(header.replace(/[([].*|[%‰]$/, ""))];
  return [...exact, ...keys.flatMap((key) => specs.filter((spec) => spec.keys.includes(key)))];
}

function countKnown(cells, { columns, joinedKeys }) {
  if (hasFigures(cells)) return 0;
  const names = cells.map((cell) => specsFor(cell, columns)[0]?.name ?? joinedKeys.find((key) => key === nameKey(cell)));
  return new Set(names.filter(Boolean)).size;
}

export const ownColumns = (config) => config.columns.map((spec) => ({ spec, header: spec.header }));

function arrange(headers, rows, config) {
  const columns = ownColumns(config);
  const sources = columns.map(() => -1);
  headers.forEach((header, source) => {
    if (!header && rows.every((cells) => !cells[source])) return;
    const free = specsFor(header, config.columns).map((spec) => config.columns.indexOf(spec));
    const target = free.find((position) => sources[position] < 0) ?? columns.length;
    const spec = config.columns[target];
    columns[target] = { spec, header: header === spec?.name ? spec.header : header };
    sources[target] = source;
  });
  const arranged = rows.map((cells) => sources.map((source) => cells[source] ?? ""));
  const isWhole = (cells) => hasFigures(cells) && columns.every(({ spec }, column) => cells[column] || !spec?.required);
  // Any other row may be more of the header, a total or a note.
  return { columns, rows: arranged, isTidy: columns.every(({ spec }) => spec) && arranged.every(isWhole) };
}

// {columns, rows, isTidy} for text with a header that names at least `needed` columns, or else null.
export function readHeaded(text, config, needed) {
  let best = { known: needed - 1 };
  for (const separator of "\t;,") {
    const top = parse(text.slice(0, 20000), separator).filter((cells) => !isBlank(cells));
    top.slice(0, TITLE_ROWS).forEach((cells, index) => {
      const known = countKnown(cells, config);
      if (known > best.known) best = { known, separator, index };
    });
  }
  if (!best.separator) return null;
  const [headers, ...rows] = parse(text, best.separator).filter((cells) => !isBlank(cells)).slice(best.index);
  // Cells past the header are for the server to question, not for the grid to drop.
  if (rows.some((cells) => !isBlank(cells.slice(headers.length)))) return null;
  return arrange(headers, rows, config);
}
