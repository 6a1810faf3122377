import { figure, fromTemplate, setText } from "./dom.js";

const MIN_SECONDS_SHOWN = 20;
const colour = name => () => getComputedStyle(document.documentElement).getPropertyValue(name);
const clock = seconds => new Date(seconds * 1000).toLocaleTimeString([], { hour12: false });

// One output: its latest value, and its interval as a band over time.
export class OutputView {
  #root = fromTemplate("output");
  #chart;

  constructor(output, parent) {
    setText(this.#root.querySelector(".name"), output.name);
    setText(this.#root.querySelector(".unit"), output.unit ?? "");
    parent.append(this.#root);
    const frame = this.#root.querySelector(".chart");
    this.#chart = new uPlot(chartOptions(), [[], [], [], []], frame);
    new ResizeObserver(() => this.#chart.setSize({ width: frame.clientWidth, height: frame.clientHeight })).observe(frame);
  }

  show(estimate, times, series) {
    setText(this.#root.querySelector(".value"), figure(estimate?.[0]));
    setText(this.#root.querySelector(".interval"), estimate ? `95% interval ${figure(estimate[1])} to ${figure(estimate[2])}` : "No estimate");
    this.#chart.setData([times, series.high, series.low, series.value]);
  }

  destroy() {
    this.#chart.destroy();
  }
}

function chartOptions() {
  const axis = { stroke: colour("--soft"), grid: { stroke: colour("--line"), width: 1 }, ticks: { show: false } };
  const edge = { stroke: colour("--band"), width: 1, points: { show: false } };
  return {
    width: 300,
    height: 180,
    padding: [8, 26, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { range: (chart) => [Math.min(chart.data[0][0], chart.data[0].at(-1) - MIN_SECONDS_SHOWN), chart.data[0].at(-1)] } },
    axes: [
      { ...axis, size: 26, space: 75, values: (_, ticks) => ticks.map(clock) },
      { ...axis, size: 56, values: (_, ticks) => ticks.map(tick => String(Number(tick.toPrecision(6)))) },
    ],
    series: [{}, edge, edge, { stroke: colour("--accent"), width: 1.5, points: { show: chart => chart.data[0].length === 1, fill: colour("--accent") } }],
    bands: [{ series: [1, 2], fill: colour("--band") }],
  };
}
