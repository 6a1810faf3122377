import { showChart } from "./chart.js";
import { estimateFigures, figure, setBadge, setText } from "./dom.js";
import { showTable } from "./lists.js";
import { age, moment } from "./time.js";
import { LIMIT_TONES, VERDICTS, isOld } from "./words.js";

const ROWS_SHOWN = 4, USUAL_DIGITS = 4, TOTAL_DIGITS = 6;
const SECONDS_IN = { s: 1, sec: 1, min: 60, h: 3600, hr: 3600, d: 86400, day: 86400 };
const BOUNDS = { "<": "below", "<=": "at most", ">": "above", ">=": "at least", "=": "from" };

// One output of an asset: its latest estimate, its past, and what references, periods and limits say of it.
export function showOutput(root, described, index, asset, history, now, span) {
  const part = selector => root.querySelector(selector);
  const output = asset.outputs[index], [value, interval] = spell(output.estimate);
  const failed = asset.flags.some(({ title }) => title === `undefined:${described.name}`);
  setText(part(".name"), described.name);
  if (isOld(asset)) setBadge(part(".quality"), "old", `${age(now - asset.time)} old`);
  else setBadge(part(".quality"), output.quality);
  setBadge(part(".limit"), isOld(asset) ? "old" : LIMIT_TONES[output.limit], output.limit ? `${output.limit} limit` : "");
  setText(part(".value"), value);
  setText(part(".unit"), described.unit ?? "");
  setText(part(".interval"), interval ? `95% interval ${interval}` : failed ? "Its formula has no value for this reading" : "No estimate");
  setText(part(".extra"), remarks(described, output, asset.truth[index], asset.uncountedSeconds).join("\n"));
  showChart(part(".chart"), history, index, output, described, now / 1000, span);

  const last = output.references.at(-1), meaning = last && VERDICTS[last.verdict].meaning;
  setText(part(".verdict"), meaning ? `The last reference: ${meaning} ${last.why ? `${last.why}.` : ""}` : "");
  showTable(part(".references"), newest(output.references).map(({ own, arrived, measured, expected, verdict }) => (
    { cells: [moment(own ?? arrived), figure(measured), figure(expected), verdict], tone: VERDICTS[verdict].tone })));
  part(".periods").classList.toggle("unlimited", described.limits.length === 0);
  showTable(part(".periods"), newest(output.periods).map(({ start, available, estimate, limit }) => ({
    cells: [moment(start, described.periodSeconds % 60 > 0), withInterval(spell(estimate)), share(available), limit],
    tone: LIMIT_TONES[limit],
  })));
}

const withInterval = ([value, interval], unit = "") => `${value} ${unit}`.trim() + (interval && ` (${interval})`);
const newest = list => list.slice(-ROWS_SHOWN).reverse();

// It rounds down, since 100% must mean all of it.
const share = fraction => `${Math.floor(1000 * fraction + 0.001) / 10}%`;

// The texts of a value and of its interval.
function spell(estimate, fewestDigits = USUAL_DIGITS) {
  const [value, low, high] = estimateFigures(estimate, fewestDigits);
  return [value, estimate[0] === null ? "" : `${low} to ${high}`];
}

function remarks({ unit, limits, periodSeconds }, { correction, total, periods }, truth, uncountedSeconds) {
  const inUnit = text => `${text} ${unit ?? ""}`.trim();
  return [
    truth !== undefined && `Simulated truth ${figure(truth)} (dashed)`,
    ...limits.map(({ sign, ends }) => inUnit(`Limit: ${BOUNDS[sign]} ${ends.join(" to ")}`)),
    correction && inUnit(`Correction from references ${correction > 0 ? "+" : ""}${figure(correction)}`),
    total && totalOf(total, unit),
    total && uncountedSeconds > 0 && `The total leaves out ${age(1000 * Math.ceil(uncountedSeconds))}`,
    periodSeconds && periods.length === 0 && `No period of ${age(1000 * periodSeconds)} has ended since the start`,
  ].filter(Boolean);
}

// The service integrates over seconds, so its total of kg/h is 3,600 times the kilograms.
function totalOf(total, unit) {
  const [, amount, per] = /^(.+?)\s*\/\s*(s|sec|min|h|hr|d|day)$/.exec(unit ?? "") ?? [];
  const spelled = spell(total.map(sum => sum === null ? null : sum / (SECONDS_IN[per] ?? 1)), TOTAL_DIGITS);
  return `Total ${withInterval(spelled, amount === "1" ? "" : amount ?? (unit ? `${unit}·s` : "× s"))}`;
}
