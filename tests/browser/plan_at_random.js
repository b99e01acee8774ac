// Seeded runs of the plan's operations, and of tabs that edit one case over a bad connection. A broken rule throws.
import { lengthOf } from "/static/plan/geometry.js";
import { Network, referencesTo } from "/static/plan/network.js";
import * as operations from "/static/plan/operations.js";
import { Store } from "/static/plan/store.js";

const columns = (names) => ({ columns: `id ${names}`.split(" ").map((name) => ({ name })) });
const PEOPLE = ["residents", "future_residents", "equivalent_inhabitants"];
const AREAS = ["area_ha", "impervious_area_ha", "pervious_area_ha"];
const SCHEMAS = {
  gas: {
    lines: "pipes",
    links: ["regulators"],
    ground: "elevation_m",
    ends: [],
    shared: ["users", "demand_sm3h", "equivalent_length_m", "loss_coefficient"],
    tools: [{ name: "regulator", on: "new_link", table: "regulators", set: { outlet_pressure_mbar: 22 } }],
    tables: {
      nodes: columns("x y elevation_m users demand_sm3h power_kw"),
      pipes: columns("from to length_m vertices size users demand_sm3h distributed_demand_sm3h_m"),
      connections: columns("pipe users demand_sm3h"),
      regulators: columns("from to outlet_pressure_mbar"),
    },
  },
  sewer: {
    lines: "reaches",
    links: [],
    ground: "ground_m",
    runs_downhill: true,
    ends: [["invert_from_m", "invert_to_m"]],
    shared: [...PEOPLE, ...AREAS, "inflow_ls"],
    tools: [{ name: "pump", on: "line", table: "reaches", set: { type: "pumped" } }],
    tables: {
      nodes: columns("x y ground_m invert_m inflow_ls"),
      reaches: columns(`from to length_m vertices type inflow_ls invert_from_m invert_to_m ${PEOPLE.join(" ")}`),
    },
  },
};
const LOADS = ["users", "demand_sm3h", "power_kw", "inflow_ls", ...PEOPLE];

function must(holds, what) {
  if (!holds) throw new Error(what);
}

function dice(seed) {
  let state = seed * 7919 + 1;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  return { below, pick: (list) => list[below(list.length || 1)], place: () => [below(2000) / 7, below(2000) / 7] };
}

export function networkOf(kind, tables = {}, frame = {}) {
  const network = new Network({ schema: SCHEMAS[kind], tables: {}, frame: { metres: [1, 1], ...frame } });
  network.apply(Object.entries(tables).map(([field, value]) => ({ field, value })));
  return network;
}

export const tablesOf = (network) =>
  Object.fromEntries(Object.keys(network.schema.tables).map((table) => [table, network.rows(table)]));
const picture = (network) =>
  JSON.stringify(Object.values(tablesOf(network)).map((rows) => rows.map((row) => Object.entries(row).sort())));

function stateOf(network, version = 1) {
  const byColumn = (rows) =>
    Object.fromEntries([...new Set(rows.flatMap(Object.keys))].map((name) => [name, rows.map((row) => row[name])]));
  const tables = Object.fromEntries(Object.entries(tablesOf(network)).map(([name, rows]) => [name, byColumn(rows)]));
  return { version, tables, schema: network.schema, frame: network.frame, outcome: { answer: picture(network) } };
}

function demandOf(network) {
  const rows = Object.values(tablesOf(network)).flat();
  const of = (row, name) =>
    (row[name] ?? 0) + (name === "demand_sm3h" ? (row.distributed_demand_sm3h_m ?? 0) * (row.length_m ?? 0) : 0);
  return LOADS.map((name) => rows.reduce((sum, row) => sum + of(row, name), 0));
}

function checkGraph(network) {
  const { schema } = network;
  for (const target of ["nodes", schema.lines])
    for (const [table, column] of referencesTo(schema, target))
      for (const row of network.rows(table)) must(network.row(target, row[column]), `${row.id} has a loose ${column}`);
  for (const rows of Object.values(tablesOf(network))) {
    must(new Set(rows.map(({ id }) => id)).size === rows.length, "an id is repeated");
    for (const row of rows) {
      must(!row.from || row.from !== row.to, `${row.id} joins a node to itself`);
      must(Number.isInteger(row.users ?? 0) && !(row.users < 0), `${row.id} has ${row.users} users`);
      must(!Object.values(row).some(Number.isNaN) && !(row.length_m <= 0), `${row.id} has a bad number`);
    }
  }
}

function chosenEdit(network, { below, pick, place }) {
  const { lines, tables, tools } = network.schema;
  const any = (table) => pick(network.rows(table))?.id;
  const [node, line] = [any("nodes"), any(lines)];
  const end = () => pick([{ at: place() }, { node: any("nodes") }, { line: pick([line, any(lines)]), at: place() }]);
  if (!line) return ["drawLine", { from: { at: place() }, to: { at: place() } }];
  const table = pick(Object.keys(tables));
  const item = { table, id: any(table) };
  const load = pick([...LOADS, "invert_from_m", "invert_to_m", "invert_m"]);
  const neighbour = network.row(lines, line);
  const whole = (each) => (each.at || each.node ? each : { at: place() });
  const draw = () => [
    "drawLine",
    { from: whole(end()), to: whole(end()), vertices: [place(), place()].slice(below(3)) },
  ];
  return pick([
    draw(),
    draw(),
    ["splitLine", { id: line, at: place() }],
    ["moveNode", { id: node, at: place() }],
    ["moveVertex", { id: line, index: 0, at: pick([place(), null]), insert: pick([true, false]) }],
    [
      "mergeNodes",
      pick([
        { from: node, into: any("nodes") },
        { from: neighbour.from, into: neighbour.to },
      ]),
    ],
    ["reverse", { items: [item, { table: lines, id: line }].slice(below(2)) }],
    ["remove", { items: [item] }],
    ["rename", { ...item, to: pick([any(table), `x${below(99)}`]) }],
    ["setCells", { items: [item, { table: lines, id: line }], set: { [load]: below(40) } }],
    ["setCells", { items: [{ table: lines, id: line }], set: { length_m: 900, distributed_demand_sm3h_m: 0.25 } }],
    ["applyTool", { tool: tools[0].name, items: [item], from: { node }, to: { at: place() } }],
  ]);
}

function start(kind) {
  const { lines } = SCHEMAS[kind];
  const connections = [1, 1, 7].map((users, index) => ({ id: `U${index}`, pipe: "T1", users, demand_sm3h: index }));
  return networkOf(kind, {
    nodes: [0, 1].map((index) => ({ id: `N${index}`, x: 280 * index, y: 280 * index })),
    [lines]: [{ id: "T1", from: "N0", to: "N1", length_m: 500 }],
    ...(kind === "gas" && { connections }),
  });
}

function checkAmounts(name, args, before, after) {
  const { lines } = before.schema;
  const total = (network) => network.rows(lines).reduce((sum, row) => sum + row.length_m, 0);
  if (name === "splitLine") must(Math.abs(total(before) - total(after)) < 1e-6, "the length changed");
  const isReshaped = ["moveNode", "moveVertex", "mergeNodes"].includes(name);
  if (isReshaped)
    for (const row of after.rows(lines)) {
      const was = before.row(lines, row.id);
      const [drawn, now] = [before, after].map((each) => lengthOf(each.points(lines, row.id), [1, 1]));
      if (Math.abs(was.length_m - drawn) < 0.01) must(Math.abs(row.length_m - now) < 0.011, "a drawn length stayed");
      if (Math.abs(was.length_m - drawn) > 2) must(row.length_m >= was.length_m, "a typed length was shortened");
      // Demand by the metre rightly follows the length.
      before.apply([{ table: lines, id: row.id, set: { length_m: row.length_m } }]);
    }
  if (name === "remove" || name === "setCells") return;
  const was = demandOf(before);
  demandOf(after).forEach((sum, index) => must(Math.abs(sum - was[index]) < 1e-5, `${LOADS[index]} changed`));
}

// Returns how often each operation changed something, and the run's changes with where they lead.
export function editAtRandom(kind, seed, steps) {
  const roll = dice(seed);
  const store = new Store(stateOf(start(kind)), { urls: {} });
  const [sent, counts, pictures] = [[], {}, [picture(store)]];
  store.sync.push = (step) => sent.push(...step.changes);
  for (let step = 0; step < steps; step++) {
    const [name, args] = chosenEdit(store, roll);
    try {
      const before = networkOf(kind, tablesOf(store));
      const changes = operations[name](store, args);
      must(picture(store) === pictures.at(-1), "the operation altered its network");
      if (!store.commit(changes)) continue;
      counts[name] = (counts[name] ?? 0) + 1;
      pictures.push(picture(store));
      checkGraph(store);
      checkAmounts(name, args, before, store);
    } catch (error) {
      throw new Error(`Seed ${seed}, step ${step}, ${name} ${JSON.stringify(args)}: ${error.stack}`);
    }
  }
  for (const then of pictures.toReversed().slice(1)) must(store.undo() && picture(store) === then, `undo, ${seed}`);
  for (const then of pictures.slice(1)) must(store.redo() && picture(store) === then, `redo, ${seed}`);
  return { counts, before: tablesOf(start(kind)), changes: sent, after: tablesOf(store) };
}

// Stands in for `fetch`. It loses a third of the requests or their replies, and merges nothing.
function flakyServer(network, roll) {
  const saved = new Map();
  const server = { version: 1, isFlaky: true };
  const answer = (request) => {
    if (!request.body) return [200, stateOf(network, server.version)];
    const { key, base, changes } = JSON.parse(request.body);
    if (!saved.has(key)) {
      if (base !== server.version) return [409, {}];
      network.apply(changes);
      saved.set(key, ++server.version);
    }
    return [200, { version: server.version, changes: [], outcome: { answer: picture(network) } }];
  };
  server.fetch = async (_, request) => {
    const fate = server.isFlaky ? roll.below(6) : 5;
    must(fate !== 0, "request lost");
    const [status, reply] = structuredClone(answer(request));
    for (let wait = roll.below(30); wait > 0; wait--) await null;
    must(fate !== 1, "reply lost");
    return { ok: status === 200, status, json: async () => reply };
  };
  return server;
}

// Two tabs draw pipes that carry one user each, and split pipes. Returns how many steps were set aside.
export async function twoTabsAtRandom(seed, steps) {
  const [roll, network, realFetch] = [dice(seed), start("gas"), globalThis.fetch];
  const server = flakyServer(network, roll);
  globalThis.fetch = server.fetch;
  const tabs = [0, 1].map(() => new Store(stateOf(network), { urls: { edit: `seed ${seed}` } }));
  const isHonest = (tab) => must(tab.isStale || tab.outcome.answer === picture(tab), `a stale outcome, ${seed}`);
  let users = demandOf(network)[0];
  for (let step = 0; step < steps; step++) {
    const tab = roll.pick(tabs);
    const [id, at] = [roll.pick(tab.rows("pipes")).id, roll.place()];
    if (roll.below(3)) {
      const from = { node: roll.pick(tab.rows("nodes")).id };
      if (tab.commit(operations.drawLine(tab, { from, to: { at }, set: { users: 1 } }))) users += 1;
    } else tab.commit(operations.splitLine(tab, { id, at }));
    for (let wait = roll.below(60); wait > 0; wait--) {
      await null;
      tabs.forEach(isHonest);
    }
  }
  server.isFlaky = false;
  for (const tab of tabs) while (tab.isStale) await tab.sync.flush();
  globalThis.fetch = realFetch;
  checkGraph(network);
  const aside = tabs.flatMap((tab) => tab.setAside);
  const unsaved = aside.filter(({ changes }) => changes.every((change) => change.add)).length;
  must(demandOf(network)[0] + unsaved === users, `${demandOf(network)[0]} + ${unsaved} users of ${users}, ${seed}`);
  return aside.length;
}

export function edited(kind, tables, frame, name, args) {
  const network = networkOf(kind, tables, frame);
  const changes = operations[name](network, args);
  if (name === "downstream") return changes.map(({ id }) => id);
  network.apply(changes);
  return tablesOf(network);
}
