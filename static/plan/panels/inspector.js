// The fields of the selection, edited together, and its results. With nothing selected, the case's main settings.

import { setCells } from "../operations.js";
import { hectaresOf } from "../outlines.js";
import { OWN, writeRows } from "./actions.js";
import { field, MIXED, shown } from "./controls.js";
import { badge, byId, element, say } from "./page.js";

function common(values) {
  const first = values[0] ?? null;
  return values.every((value) => (value ?? null) === first) ? first : MIXED;
}

// A field that stays in step with the store, except while it holds what the user has typed and not yet entered.
function live(store, column, { current, write, lack }) {
  const entry = field(column);
  let isTyped = false;
  const refresh = () => {
    if (isTyped) return;
    entry.show(current());
    entry.blame(store.isStale ? null : lack()?.message);
  };
  const enter = () => {
    const { value, error } = entry.read();
    isTyped = Boolean(error);
    const problem = error ?? (value === MIXED || value === current() ? null : write(value));
    isTyped = Boolean(problem);
    if (problem) entry.blame(problem);
    else refresh();
    store.holdRefused(entry, isTyped);
  };
  entry.input.disabled = !store.canEdit;
  entry.input.addEventListener("input", () => {
    isTyped = true;
  });
  entry.input.addEventListener("change", enter);
  entry.input.addEventListener("blur", () => isTyped && enter());
  entry.input.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !isTyped) return;
    event.stopPropagation();
    isTyped = false;
    refresh();
    store.holdRefused(entry, false);
  });
  refresh();
  return { ...entry, refresh, isBlank: current() == null };
}

function settings(store) {
  return store.schema.fields.map((column) =>
    live(store, column, {
      current: () => store.fields[column.name] ?? null,
      write: (value) => void store.commit([{ field: column.name, value }]),
      lack: () => store.outcome?.lacks?.find((lack) => !lack.table && (lack.field ?? lack.column) === column.name),
    }),
  );
}

function cells(store, table, ids) {
  const chosen = new Set(ids);
  return store.schema.tables[table].columns
    .filter(({ name }) => ids.length === 1 || !OWN.has(name))
    .map((column) =>
      live(store, column, {
        current: () => common(ids.map((id) => store.row(table, id)?.[column.name])),
        write: (value) => writeRows(store, table, ids, column.name, value),
        lack: () =>
          store.outcome?.lacks?.find((at) => at.table === table && at.column === column.name && chosen.has(at.id)),
      }),
    );
}

// One choice that writes all the cells of a commercial size.
function size(store, table, ids) {
  const { lines, sizes } = store.schema;
  if (table !== lines || !sizes.length) return [];
  const choices = sizes.map(({ label }) => ({ value: label, label }));
  const sizeOf = (row) =>
    sizes.find(({ set }) => Object.entries(set).every(([name, cell]) => (row?.[name] ?? null) === cell))?.label;
  const write = (label) => {
    const blank = Object.fromEntries(Object.keys(sizes[0].set).map((name) => [name, null]));
    const set = label === null ? blank : sizes.find((each) => each.label === label)?.set;
    if (set) store.commit(setCells(store, { items: ids.map((id) => ({ table, id })), set }));
  };
  // A size that was typed in other words goes by the name that the calculation gave it.
  const nameOf = (id) => {
    const row = store.row(table, id);
    const isSized = Object.keys(sizes[0].set).some((name) => row?.[name] != null);
    return sizeOf(row) ?? (isSized && !store.isStale ? store.result(table, id)?.label : null);
  };
  const current = () => common(ids.map(nameOf));
  const column = { name: "catalogue_size", label: say("size"), choices, usual: true };
  return [live(store, column, { current, write, lack: () => null })];
}

// One row's results, or the range of each result over many rows.
function results(store, table, ids) {
  const isArea = table === store.schema.areas;
  // An outline's area is known before the case can be calculated.
  const measured = (id) => ({
    ...store.result(table, id),
    drawn: hectaresOf(store.row(table, id), store.frame.metres),
  });
  const rows = ids.map((id) => (isArea ? measured(id) : store.result(table, id))).filter(Boolean);
  const own = isArea ? [{ name: "drawn", label: say("outlineArea"), unit: "ha", digits: 4 }] : [];
  const worst = ["fail", "warn", "pass"].find((status) => rows.some((row) => row.status === status));
  const pairs = [...own, ...(store.outcome?.columns?.[table] ?? [])].flatMap((column) => {
    const values = rows.map((row) => row[column.name]).filter((value) => value != null);
    if (!values.length) return [];
    const ends =
      typeof values[0] === "number"
        ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
        : [common(values)];
    const texts = new Set(ends.map((value) => (value === MIXED ? say("mixed") : shown(column, value))));
    const text = `${[...texts].join(" … ")} ${column.unit ?? ""}`;
    return element("div", {}, element("dt", {}, column.label), element("dd", {}, text));
  });
  if (!pairs.length) return [];
  const status = worst && !store.isStale ? badge(worst) : null;
  return [element("h3", {}, say("results"), " ", status), element("dl", {}, pairs)];
}

let areRareOpen = false;

// The columns that few cases use are folded away, unless they hold something.
function entries(fields) {
  const isRare = ({ column, isBlank }) => !column.usual && !column.required && isBlank;
  const isPlace = ({ column }) => ["x", "y", "vertices"].includes(column.name);
  const folded = fields.filter((entry) => isRare(entry) || isPlace(entry));
  const boxes = (some) => some.map(({ box }) => box);
  const toggle = (event) => {
    areRareOpen = event.target.open;
  };
  const summary = element("summary", {}, say("otherFields"));
  const rest = folded.length > 0 && element("details", { open: areRareOpen, toggle }, summary, boxes(folded));
  return element("div", { class: "entries" }, boxes(fields.filter((entry) => !folded.includes(entry))), rest);
}

// Gives a function that puts the focus in the field of a column.
export function mountInspector(store) {
  let groups = [];
  const refresh = () => {
    for (const { fields, table, ids, outputs } of groups) {
      for (const entry of fields) entry.refresh();
      if (table) outputs.replaceChildren(...results(store, table, ids));
    }
  };
  const build = () => {
    const { selection, schema } = store;
    const body = byId("inspector-body");
    const focused = body.contains(document.activeElement) && document.activeElement.getAttribute("name");
    // Leaving a field enters what was typed in it, for the rows that were selected then.
    if (focused) /** @type {HTMLElement} */ (document.activeElement).blur();
    for (const entry of groups.flatMap(({ fields }) => fields)) store.holdRefused(entry, false);
    groups = Object.keys(schema.tables)
      .map((table) => ({ table, ids: selection.filter((item) => item.table === table).map(({ id }) => id) }))
      .filter(({ ids }) => ids.length)
      .map(({ table, ids }) => ({ table, ids, fields: [...size(store, table, ids), ...cells(store, table, ids)] }));
    if (!groups.length) groups = [{ fields: settings(store) }];
    let title = selection.length ? say("selected", { count: selection.length }) : say("settings");
    if (selection.length === 1) {
      const { label, columns } = schema.tables[selection[0].table];
      title = `${columns.find(({ name }) => name === "id")?.label ?? label} ${selection[0].id}`;
    }
    byId("inspector-title").textContent = title;
    body.replaceChildren(
      ...groups.map((group) => {
        group.outputs = element("div", { class: "outputs" });
        const heading =
          selection.length > 1 && element("h3", {}, `${schema.tables[group.table].label} (${group.ids.length})`);
        return element("div", {}, heading, entries(group.fields), group.outputs);
      }),
    );
    refresh();
    if (focused === "id") focusField(focused);
  };
  const focusField = (name) => {
    const entry = groups.flatMap(({ fields }) => fields).find(({ column }) => column.name === name);
    entry?.box.closest("details")?.setAttribute("open", "");
    (entry?.input ?? byId("inspector-title")).focus();
  };
  store.on("selection", build);
  for (const event of ["data", "outcome", "status"]) store.on(event, refresh);
  build();
  return focusField;
}
