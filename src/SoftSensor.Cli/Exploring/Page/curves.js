import { inputAxis, numberAxis } from "./axes.js";
import { add, box, cellOf, drawPlot, extent } from "./plot.js";

const WIDTH = { letters: 16 }, HEIGHT = { lines: 5.5 }, MARGIN = 0.08, LEVEL_HALF_WIDTH = 0.3, FAR_OUTSIDE = 1e4, ROUNDING = 1e-12;

const pointsOf = (curve, output) =>
  curve.points.map(point => ({ x: point.x, values: point.estimates[output], good: point.qualities[output] === "good" }));

// One axis for all of an output's curves, so that their slopes can be compared. It always reaches the chosen point.
export function outputAxis(view, output) {
  const [low, high] = extent(view.curves.flatMap(curve => pointsOf(curve, output))), here = view.estimates[output][0] ?? low;
  const [least, greatest] = [Math.min(low, here), Math.max(high, here)];
  const margin = MARGIN * (greatest - least > ROUNDING * Math.abs(least) ? greatest - least : Math.abs(least) || 1);
  return numberAxis(least - margin, greatest + margin, HEIGHT);
}

export function drawCurve(svg, { input, curve, output, y, here }) {
  const points = pointsOf(curve, output), tried = points.map(point => point.x), x = inputAxis(input, tried, WIDTH);
  const area = drawPlot(svg, x, y, here);
  add(area, "path", { class: "unknown", d: points.map((point, at) => point.good ? "" : box(cellOf(x, tried, at), [0, 100])) });
  const corner = (point, part) => `${x.at(point.x)} ${Math.min(FAR_OUTSIDE, Math.max(-FAR_OUTSIDE, y.at(point.values[part])))}`;

  // Each level has a short line of its own, and a line has a gap where there is no estimate.
  const pairs = points.map((point, at) => input.levels
    ? [-1, 1].map(side => ({ ...point, x: point.x + side * LEVEL_HALF_WIDTH }))
    : [point, points[at + 1] ?? point]).filter(pair => pair.every(point => point.values[0] !== null));
  add(area, "path", { class: "band", d: pairs.map(([a, b]) => `M${[corner(a, 1), corner(b, 1), corner(b, 2), corner(a, 2)]}z`) });
  add(area, "path", { class: "curve", d: pairs.map(([a, b]) => `M${[corner(a, 0), corner(b, 0)]}`) });
}
