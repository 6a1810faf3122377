// With more than this, the page starts again from the service's thinned past.
const MAX_POINTS = 6000;
const QUALITIES = ["good", "uncertain", "bad"];

// The chosen asset's past. The service sends all that it has once, and then only what is new.
export class History {
  points = [];

  constructor(name) {
    this.name = name;
  }

  get since() {
    return this.points.length > MAX_POINTS ? 0 : this.points.at(-1)?.start ?? 0;
  }

  add(asset) {
    const fresh = asset.points.length === 0 ? [latestOf(asset)] : asset.points.map(([start, end, followsGap], index) => (
      { start, end, followsGap, cells: asset.outputs.map(output => cellOf(output.cells[index])) }));
    const last = this.points.at(-1);
    if (last?.start === fresh[0].start) fresh[0].truth = last.truth;
    fresh.at(-1).truth = { seconds: asset.time / 1000, values: asset.truth };
    this.points = [...this.points.filter(point => point.end < fresh[0].start).slice(-MAX_POINTS), ...fresh];
  }
}

const cellOf = ([value, low, high, worst]) => ({ value, low, high, quality: QUALITIES[worst] });

// Where the service has no room for an asset's past, the page plots the estimates that it sees, as dots.
function latestOf({ time, outputs }) {
  const cells = outputs.map(({ estimate, quality }) => cellOf([...estimate, QUALITIES.indexOf(quality)]));
  return { start: time / 1000, end: time / 1000, followsGap: true, cells };
}
