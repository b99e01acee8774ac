// The size of the reducer from the form's text, with no network. It mirrors hydro_site/intake/numbers.py and
// wells/services, takes every table from the server, and is tested against them. The server's result is the one kept.
const PLAIN = /^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/;
const TWO_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const INCH_MARK = /["″”“]|''|’’|′′|\b(?:inch(?:es)?|in|pollic[ei])\b/gi;
const FRACTION = /^(?:(\d{1,3})(?: *[-+e] *| +))?(\d{1,2}) *\/ *(\d{1,2})$/;
const SECOND_MARK = String.raw`(?:s|sec|second[io]|seconds?|["″”“]|'')\.?`;
const MINUTE_MARK = String.raw`(?:m|min|minut[io]|minutes?|['′‘])\.?`;
const entire = (pattern) => new RegExp(`^${pattern}$`, "i");
const SECONDS = entire(String.raw`(.*\d) *${SECOND_MARK}`);
const MINUTES = entire(String.raw`(\d+(?:[.,]\d{1,2})?) *${MINUTE_MARK}`);
const MINUTES_AND_SECONDS = entire(
  String.raw`(\d+) *${MINUTE_MARK} *(?:e +|and +)?([0-5]?\d(?:[.,]\d+)?) *(?:${SECOND_MARK})?`,
);
const CLOCK = /^(?:0?0:)?(\d+):([0-5]\d(?:[.,]\d+)?)(?: *(?:min|s))?$/i;
const NOT_A_FIGURE = /^[^0-9.,+\-−–]/;
const AWAITS_SECONDS = /(?:\d ?(?:m|min|minut[ieo]s?|['’′‘])\.?| e| and)$/i;
const IN_MINUTES = /^[\d.,]+ ?(?:m|['’′‘](?!['’′]))/i;
const MAX_LENGTH = 40;

const tidy = (text) =>
  text
    .replace(/[−–]/g, "-")
    .replace(/[\u00a0\u202f\u2009]/g, " ")
    .replaceAll("’", "'")
    .trim();

function accepts({ minimum, maximum, above, whole }, value) {
  return (above ? value > minimum : value >= minimum) && value <= maximum && (!whole || Number.isInteger(value));
}

function readings(text, whole) {
  const decimal = Number(text.replace(",", "."));
  if (TWO_WAY.test(text)) return [Number(text.replace(/[.,]/, "")), ...(whole ? [] : [decimal])];
  if (PLAIN.test(text)) return [decimal];
  const grouped = GROUPED.exec(text);
  return grouped ? [Number(`${grouped[1].replaceAll(grouped[2], "")}.${grouped[3] || 0}`)] : [];
}

// NaN unless the text has exactly one reading in the range.
export function parseNumber(typed, range) {
  const bare = typed.trim();
  const text = tidy(range.unit && bare.endsWith(range.unit) ? bare.slice(0, -range.unit.length) : bare);
  const possible = text.length > MAX_LENGTH ? [] : readings(text, range.whole).filter((value) => accepts(range, value));
  return possible.length === 1 ? possible[0] : NaN;
}

export function parseInches(typed, range) {
  if (typed.length > MAX_LENGTH) return parseNumber(typed, range);
  const bare = typed.replace(/(\d)in\b/gi, "$1 ").replace(INCH_MARK, " ");
  const text = tidy(bare)
    .replace(/[⅛¼⅜½⅝¾⅞]/g, (sign) => ` ${sign.normalize("NFKD")}`)
    .replaceAll("⁄", "/");
  const fraction = FRACTION.exec(text.trim());
  if (!fraction) return parseNumber(text, range);
  const [whole, numerator, denominator] = fraction.slice(1).map((part) => Number(part ?? 0));
  const value = whole + numerator / denominator;
  return numerator < denominator && accepts(range, value) ? value : NaN;
}

export function parseSeconds(typed, range) {
  const bare = { ...range, unit: "" };
  if (typed.length > MAX_LENGTH) return parseNumber(typed, bare);
  const text = tidy(typed).replaceAll("′′", "''");
  const [, minutes, seconds = "0"] = CLOCK.exec(text) ?? MINUTES_AND_SECONDS.exec(text) ?? MINUTES.exec(text) ?? [];
  if (!minutes) return parseNumber(SECONDS.exec(text)?.[1] ?? text, bare);
  const value = 60 * Number(minutes.replace(",", ".")) + Number(seconds.replace(",", "."));
  return accepts(range, value) && !/[.,](?!00)[0-5]\d/.test(minutes) ? value : NaN;
}

// Spaces part `80 90`, but not `1 min 30 s`. It mirrors TimeListField.
export function splitTimes(text) {
  return text.split(/,?;|,\s/).flatMap((part) => {
    const times = [];
    part
      .split(/\s+/)
      .filter(Boolean)
      .forEach((word, at, words) => {
        const isSeconds =
          AWAITS_SECONDS.test(times.at(-1) ?? "") && !IN_MINUTES.test(words.slice(at, at + 2).join(" "));
        if (times.length && (isSeconds || NOT_A_FIGURE.test(word))) times.push(`${times.pop()} ${word}`);
        else times.push(word);
      });
    return times;
  });
}

function designFlow(
  total,
  highest,
  { unit_flow_ls: unit, lowest, knee_units: knee, knee_flow_ls: kneeFlow, tail_exponent: tail },
) {
  const curve = Math.max(lowest, highest);
  if (total <= curve) return unit * total;
  if (total > knee) return kneeFlow * (total / knee) ** tail;
  return unit * curve * (total / curve) ** (Math.log(kneeFlow / (unit * curve)) / Math.log(knee / curve));
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

// A size that is not sold takes its neighbours' ratio of bore to nominal size.
function realBore(size, { sizes_in: sizes, bores_mm: bores }) {
  const ratio = (at) => bores[at] / sizes[at];
  const above = sizes.findIndex((sold) => sold > size);
  if (above <= 0) return size * ratio(above ? sizes.length - 1 : 0);
  const below = above - 1;
  return (
    size * (ratio(below) + ((ratio(above) - ratio(below)) * (size - sizes[below])) / (sizes[above] - sizes[below]))
  );
}

function read(data, { ranges, loading_units: tables, max_timings: maxTimings }) {
  const number = (name, range = ranges[name], parse = parseNumber) =>
    data.get(name)?.trim() ? parse(data.get(name), range) : null;
  const timings = data.getAll("fill_times_s").flatMap(splitTimes);
  const units = Object.entries(tables[data.get("loading_unit_table")]);
  return {
    outlet_diameter_in: number("outlet_diameter_in", undefined, parseInches),
    bucket_litres: number("bucket_litres"),
    fill_times_s: timings.length > maxTimings ? [NaN] : timings.map((text) => parseSeconds(text, ranges.fill_times_s)),
    current_flow_ls: number("current_flow_ls"),
    target_flow_ls: number("target_flow_ls"),
    fixtures: units
      .map(([name, each]) => [number(`fixtures.${name}`, ranges.fixtures) ?? 0, each])
      .filter(([count]) => count !== 0),
  };
}

// `data` is the form's FormData. Gives the answer, or else the field that is `wrong` or still `missing`.
export function sizeReducer(data, tables) {
  const input = read(data, tables);
  const wrong = Object.keys(input).find((name) => [input[name]].flat(2).some(Number.isNaN));
  if (wrong) return { wrong };
  const {
    outlet_diameter_in: outlet,
    bucket_litres: litres,
    fill_times_s: times,
    current_flow_ls: typed,
    fixtures,
  } = input;
  const isOrnamental = data.get("use") === "ornamental";
  if (!outlet) return { missing: "outlet_diameter_in" };
  if (typed && times.length) return { wrong: "current_flow_ls" };
  if (!typed && !(litres && times.length)) return { missing: litres ? "fill_times_s" : "bucket_litres" };
  if (!input.target_flow_ls && !fixtures.length) return { missing: isOrnamental ? "target_flow_ls" : "fixtures" };

  const { limits } = tables;
  const meanTime = sum(times) / times.length;
  const current = typed ?? litres / meanTime;
  const bore = (outlet * 25.4) / 1000;
  const velocity = current / 1000 / ((Math.PI / 4) * bore ** 2);
  if (velocity > limits.possible_jet_ms) return { wrong: typed ? "current_flow_ls" : "fill_times_s" };
  const total = sum(fixtures.map(([count, each]) => count * each));
  const curve = fixtures.length ? designFlow(total, Math.max(...fixtures.map(([, each]) => each)), tables.curve) : null;
  const target = input.target_flow_ls ?? curve;
  const ratio = target / current;
  const diameter = outlet * Math.sqrt(ratio);
  const nearest = tables.sizes_in.reduce((best, size) =>
    Math.abs(size - diameter) <= Math.abs(best - diameter) ? size : best,
  );
  const size = nearest < outlet && diameter < outlet ? nearest : null;
  const expected = current * ((size ?? outlet) / outlet) ** 2;
  const realFlow = (fitted) => current * (realBore(fitted, tables) / realBore(outlet, tables)) ** 2;
  const real = realFlow(size ?? outlet);
  const misses = (flow) => flow < target * (1 - limits.flow_tolerance) || flow > target * (1 + limits.flow_tolerance);
  const warns = {
    timings_agree: (100 * (Math.max(...times) - Math.min(...times))) / meanTime > limits.timing_spread_pct + 5e-10,
    timing_length: times.length > 0 && meanTime < limits.fill_time_s,
    outlet_runs_full: velocity / Math.sqrt(tables.gravity * bore) < limits.froude,
    jet_plausible: velocity > limits.likely_jet_ms,
    target_plausible: curve
      ? target < curve / limits.target_over_curve || target > curve * limits.target_over_curve
      : target > limits.target_over_present * current,
    near_target: ratio < 1 && (misses(expected) || misses(real)),
  };
  const sold = tables.sizes_in.filter((each) => each < outlet);
  const next =
    real > target
      ? sold.filter((each) => each < (size ?? outlet)).at(-1)
      : sold.find((each) => each > (size ?? outlet));
  const isNearer = warns.near_target && next && Math.abs(realFlow(next) - target) < Math.abs(real - target);
  const answer = isOrnamental ? (size ? "close_or_fit" : "close") : size ? "fit" : ratio < 1 ? "valve" : "none";
  return {
    answer: tables.answers[answer].replace("%(size)s", tables.size_names[tables.sizes_in.indexOf(size)]),
    warnings: Object.keys(warns).filter((id) => warns[id]),
    current_flow_ls: current,
    target_flow_ls: target,
    reducer_diameter_in: diameter,
    commercial_size_in: size,
    expected_flow_ls: expected,
    real_bore_flow_ls: real,
    nearer_size_in: isNearer ? next : null,
  };
}
