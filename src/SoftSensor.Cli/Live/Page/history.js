// With more than this, the page starts again from the service's thinned past.
const MAX_POINTS = 6000;

// A point's start is rounded anew each time that it grows.
const ROUNDING_SECONDS = 1e-4;

// The chosen asset's past. The service sends all that it has once, and then only what is new.
export class History {
  points = [];

  constructor(name) {
    this.name = name;
  }

  get since() {
    return this.points.length > MAX_POINTS ? 0 : (this.points.at(-1)?.start ?? 0) - ROUNDING_SECONDS;
  }

  add(asset) {
    const fresh = asset.points.length > 0 ? asset.points : [latestOf(asset)];
    const kept = this.points.filter(point => point.end < fresh[0].start - ROUNDING_SECONDS);
    fresh[0].truth ??= this.points[kept.length]?.truth;
    fresh.at(-1).truth = { seconds: asset.time / 1000, values: asset.truth };
    this.points = [...kept.slice(this.points.length > MAX_POINTS ? -MAX_POINTS / 2 : 0), ...fresh];
  }

  // The plot goes by arrival, and references and periods by the readings' own times, which may be counts or run fast in a replay.
  // This gives when the reading with such a time arrived. It looks back from a message's arrival, and not past a clock's restart.
  place(own, arrived) {
    const { points } = this;
    let index = points.findLastIndex(point => point.start <= arrived);
    if (index < 0 || own === null) return arrived;
    while (index > 0 && own <= points[index - 1].own && points[index - 1].own <= points[index].own) index--;
    const after = points[index], before = points[index - 1];
    const pace = before?.own < own && own < after.own ? (after.end - before.end) / (after.own - before.own) : 1;
    return Math.min(after.end + pace * (own - after.own), arrived);
  }
}

// Where the service has no room for an asset's past, the page plots the estimates that it sees, as dots.
function latestOf({ time, outputs }) {
  const cells = outputs.map(({ estimate: [value, low, high], quality }) => ({ value, low, high, quality }));
  return { start: time / 1000, end: time / 1000, followsGap: true, cells };
}
