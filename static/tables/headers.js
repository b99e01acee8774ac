// Put headed text under the grid's columns. Headers are kept as written, so the server alone settles their meaning and
// their units: a header that is not recognised here just gets a column of its own.
//
// The server writes what it took a column for as `TARGET ← ORIGIN`, with ` ?` after it while that is unsettled.
// TARGET is one of our headers, in any unit, or `-` for a column that is not used. ORIGIN is the user's own header.

import { isBlank, parse } from "./delimited.js";

const TITLE_ROWS = 10;
const SAMPLE_LENGTH = 20000;
const ANNOTATED = /^(.+?) ←(?: (.*?))??( \?)?$/s;
const UNUSED = "-";

// The same reduction as name_key on the server.
const nameKey = (name) =>
  name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}%‰]/gu, "");

const hasFigures = (cells) => cells.some((cell) => /^[-−]?\d[\d.,]*$/.test(cell));
const filledRows = (text, separator, options) => parse(text, separator, options).filter((cells) => !isBlank(cells));

// `Length (km)` as its name and its bracketed unit.
export function splitUnit(title) {
  const [, name, unit = ""] = /^(.*?)(?: (\(.*\)))?$/s.exec(title);
  return [name, unit];
}

// {header}, and for an annotated one {target, origin, isUnsettled} too. An unused column's target is empty.
function readHeader(header) {
  const [, target, origin = "", doubt] = ANNOTATED.exec(header) ?? [];
  if (!target) return { header: header.replaceAll("\n", " ") };
  return { header, target: target === UNUSED ? "" : target, origin, isUnsettled: Boolean(doubt) };
}

export const titleOf = ({ header, target, origin }) => target || origin || header;

// The columns that a header may name, the likeliest first.
function specsFor({ header, target }, specs) {
  const title = target ?? header;
  const keys = [nameKey(title), nameKey(title.replace(/[([].*|[%‰]$/, ""))];
  const found = [
    ...specs.filter((spec) => spec.header === title || spec.name === title),
    ...specs.filter((spec) => splitUnit(spec.header)[0] === splitUnit(title)[0]),
    ...keys.flatMap((key) => specs.filter((spec) => spec.keys.includes(key))),
  ];
  return target === undefined ? found : found.slice(0, target ? 1 : 0);
}

function countKnown(cells, { columns, joinedKeys }) {
  const headers = cells.map(readHeader);
  if (hasFigures(cells) && headers.every(({ target }) => target === undefined)) return 0;
  const names = headers.map((read) => {
    if (read.target === "") return read.header;
    return specsFor(read, columns)[0]?.name ?? joinedKeys.find((key) => key === nameKey(read.target ?? read.header));
  });
  return new Set(names.filter(Boolean)).size;
}

export const ownColumns = (config) => config.columns.map((spec) => ({ spec, header: spec.header }));

function arrange(headers, rows, config) {
  const columns = ownColumns(config);
  const sources = columns.map(() => -1);
  const read = headers.map(readHeader);
  // What the server has placed comes before what is only recognised here.
  for (const isAnnotated of [true, false]) {
    read.forEach((column, source) => {
      if (Boolean(column.target) !== isAnnotated) return;
      const place = specsFor(column, config.columns)
        .map((spec) => config.columns.indexOf(spec))
        .find((at) => sources[at] < 0);
      if (place === undefined) return;
      const spec = config.columns[place];
      columns[place] = { ...column, spec, header: column.header === spec.name ? spec.header : column.header };
      sources[place] = source;
    });
  }
  read.forEach((column, source) => {
    if (sources.includes(source) || (!column.header && rows.every((cells) => !cells[source]))) return;
    columns.push(column);
    sources.push(source);
  });
  return { columns, rows: rows.map((cells) => sources.map((source) => cells[source] ?? "")) };
}

// Whether there is nothing for the server to read: our own headers, and no row that may be a total or a note.
function isTidy({ columns, rows }) {
  const isWhole = (cells) => hasFigures(cells) && columns.every(({ spec }, column) => cells[column] || !spec.required);
  return columns.every(({ spec, header }) => header === spec?.header) && rows.every(isWhole);
}

const topRows = (text, separator) =>
  filledRows(text.slice(0, SAMPLE_LENGTH), separator, { keepBreaks: true }).slice(0, TITLE_ROWS);

// {columns, rows, separator, isTidy} for text with a header that names at least `needed` columns, or else null.
export function readHeaded(text, config, needed) {
  let best = { known: needed - 1 };
  for (const separator of "\t;,") {
    topRows(text, separator).forEach((headers, index) => {
      const known = countKnown(headers, config);
      // Left whole by the wrong separator, a line may still start with a header.
      const splitsIt = known === best.known && index === best.index && best.headers.length === 1 && separator === ";";
      if (known > best.known || splitsIt) best = { known, separator, index, headers };
    });
  }
  const { separator, index, headers } = best;
  if (!separator) return null;
  const rows = filledRows(text, separator).slice(index + 1);
  // Cells past the header are for the server to question, not for the grid to drop.
  if (rows.some((cells) => !isBlank(cells.slice(headers.length)))) return null;
  const table = arrange(headers, rows, config);
  return { ...table, separator, isTidy: index === 0 && isTidy(table) };
}

// A table as the server or the grid wrote it.
export const readOwn = (text, config) => arrange(topRows(text, ";")[0], filledRows(text, ";").slice(1), config);

// Whether the first row has no figures while a later one has, as under a header in unknown words.
export function looksHeaded(text) {
  const separator = [..."\t;,"].find((mark) => text.includes(mark)) ?? ";";
  const [first = [], ...rest] = filledRows(text.slice(0, SAMPLE_LENGTH), separator);
  return !hasFigures(first) && rest.some(hasFigures);
}

// The position of each column of a block whose first row repeats headers of the table, ours or the user's. Else null.
export function columnsUnder(block, columns) {
  const [headers, ...rows] = block;
  const plain = (text) => text?.replace(/\s+/g, " ");
  const places = headers.map((text) => {
    const isNamed = ({ header, origin, spec }) =>
      [header, origin, header === spec?.header ? spec.name : undefined].map(plain).includes(plain(text));
    const found = text ? columns.filter(isNamed) : [];
    return found.length === 1 ? columns.indexOf(found[0]) : -1;
  });
  const isWhole =
    places.length >= Math.min(2, columns.length) && !places.includes(-1) && new Set(places).size === places.length;
  return isWhole && rows.every((cells) => isBlank(cells.slice(places.length))) ? places : null;
}
