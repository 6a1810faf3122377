import { address, choose } from "./address.js";
import { setBadge, setText } from "./dom.js";
import { sizeOf } from "./fleet.js";
import { showAdvice, showEach } from "./lists.js";
import { SensorView } from "./sensor.js";
import { readSensor } from "./state.js";
import { HEALTH, STANDINGS } from "./words.js";

const POLL_MILLISECONDS = 500;
const TIMEOUT_MILLISECONDS = 5000;
const views = new Map();
const link = document.getElementById("link"), span = document.getElementById("span");
let latestPoll = 0;
let timer;
let last = { state: { now: Date.now(), sensors: [] }, at: Date.now() };

function show(state) {
  showHealth(state);
  setText(document.getElementById("note"), state.note ?? "");
  setText(document.getElementById("printed"), new Date(state.now).toLocaleString([], { hourCycle: "h23" }));
  // A sensor whose outputs changed, as after a restart with another model, starts afresh.
  const current = new Map(state.sensors.map(sensor => [JSON.stringify([sensor.name, sensor.outputs]), sensor]));
  if ([...current.keys()].join() !== [...views.keys()].join()) {
    const kept = new Map(views);
    views.clear();
    current.forEach((sensor, key) => views.set(key, kept.get(key) ?? new SensorView(sensor, poll)));
    document.querySelector("main").replaceChildren(...[...views.values()].map(view => view.root));
  }
  current.forEach((sensor, key) => views.get(key).update(sensor, state, Number(span.value)));

  // Each sensor's worst standing, so that trouble far down the page shows at its top.
  showEach(document.querySelector("nav"), "shortcut", current.size > 1 ? [...current] : [], (shortcut, [key, sensor], index) => {
    const [worst, count] = Object.entries(sensor.counts).find(([, assets]) => assets > 0) ?? [];
    shortcut.hash = views.get(key).root.id = `sensor-${index + 1}`;
    setBadge(shortcut, STANDINGS[worst]?.tone ?? "", `${sensor.name}: ${worst ? `${count} ${STANDINGS[worst].label}` : "waiting"}`);
  });
}

function showHealth({ connected, isUnreachable, link: detail, troubles }) {
  const OLD = "The values on this page are old.";
  const outage = isUnreachable
    ? { title: "The service does not answer.", cause: OLD, remedy: "Check that it is running. This page keeps trying." }
    : { title: "No readings can arrive.", cause: `${detail} ${OLD}`, remedy: "Check the broker, and the service's Mqtt settings and log." };
  const causes = troubles.flatMap(Object.entries)
    .map(([name, cause]) => ({ title: HEALTH[name][0], cause, remedy: HEALTH[name][1], tone: "uncertain" }));
  showAdvice(document.getElementById("troubles"), connected ? causes : [{ ...outage, tone: "bad" }, ...causes]);
  if (connected) setBadge(link, causes.length ? "uncertain" : "good", causes.length ? "Needs attention" : "Connected");
  else setBadge(link, "bad", isUnreachable ? "The service does not answer" : "Disconnected");
  link.title = detail ?? "";
}

// The last answer, in which nothing is current any more.
function outdated({ state, at }) {
  const aged = asset => asset && { ...asset, standing: asset.standing === "silent" ? "silent" : "old" };
  const sensors = state.sensors.map(sensor => ({
    ...sensor,
    counts: { silent: sensor.counts.silent, old: sizeOf(sensor) - sensor.counts.silent },
    assets: sensor.assets.map(aged),
    chosen: aged(sensor.chosen),
  }));
  return { note: state.note, now: state.now + Date.now() - at, isUnreachable: true, troubles: [], sensors };
}

async function fetchState() {
  const query = new URLSearchParams(address);
  views.forEach(view => view.addTo(query));
  try {
    const response = await fetch(`live/state?${query}`, { signal: AbortSignal.timeout(TIMEOUT_MILLISECONDS) });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

async function poll() {
  clearTimeout(timer);
  const thisPoll = ++latestPoll;
  const state = await fetchState();
  // A click or a keystroke has asked again since.
  if (thisPoll !== latestPoll) return;
  timer = setTimeout(poll, POLL_MILLISECONDS);
  if (state) last = { state: { ...state, sensors: state.sensors.map(readSensor) }, at: Date.now() };
  show(state ? last.state : outdated(last));
}

if ([...span.options].some(option => option.value === address.get("span"))) span.value = address.get("span");
span.addEventListener("change", () => {
  choose("span", span.value);
  poll();
});
poll();
