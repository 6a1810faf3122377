import { inputAxis, numberAxis } from "./axes.js";
import { add, box, cellOf, drawPlot, extent } from "./plot.js";
import { lettersOf } from "./ticks.js";

const WIDTH_LETTERS = 20, HEIGHT = { lines: 5.5 }, LEVEL_HALF_WIDTH = 0.3;
const MARGIN = 0.08, STRETCH = 0.5, FAR_OUTSIDE = 1e4, ROUNDING = 1e-12;

const pointsOf = (curve, output) =>
  curve.points.map(point => ({ x: point.x, values: point.estimates[output], good: point.qualities[output] === "good" }));

// One axis for all of an output's curves, so that their slopes can be compared. Round a good point, it leaves out wild estimates.
export function outputAxis(view, output) {
  const points = view.curves.flatMap(curve => pointsOf(curve, output)), [low, high] = extent(points);
  const reach = view.qualities[output] === "good" ? STRETCH * (high - low) : Infinity;
  const estimates = points.map(point => point.values[0]).filter(value => Math.max(low - value, value - high) <= reach);
  const shown = [low, high, ...view.estimates[output], ...estimates].filter(value => value !== null);
  const [least, greatest] = [Math.min(...shown), Math.max(...shown)];
  const margin = MARGIN * (greatest - least > ROUNDING * Math.abs(least) ? greatest - least : Math.abs(least) || 1);
  return numberAxis(least - margin, greatest + margin, HEIGHT);
}

export function drawCurve(svg, { input, curve, output, y, here }) {
  const points = pointsOf(curve, output), tried = points.map(point => point.x);
  const x = inputAxis(input, tried, { letters: Math.max(WIDTH_LETTERS - lettersOf(y), 1) }), area = drawPlot(svg, x, y, here);
  add(area, "path", { class: "unknown", d: points.map((point, at) => point.good ? "" : box(cellOf(x, tried, at), [0, 100])) });
  const corner = (point, part) => `${x.at(point.x)} ${Math.min(FAR_OUTSIDE, Math.max(-FAR_OUTSIDE, y.at(point.values[part])))}`;

  // Each level has a short line of its own, and a line has a gap where there is no estimate.
  const pairs = points.map((point, at) => input.levels
    ? [-1, 1].map(side => ({ ...point, x: point.x + side * LEVEL_HALF_WIDTH }))
    : [point, points[at + 1] ?? point]).filter(pair => pair.every(point => point.values[0] !== null));
  add(area, "path", { class: "band", d: pairs.map(([a, b]) => `M${[corner(a, 1), corner(b, 1), corner(b, 2), corner(a, 2)]}z`) });
  add(area, "path", { class: "curve", d: pairs.map(([a, b]) => `M${[corner(a, 0), corner(b, 0)]}`) });
}
