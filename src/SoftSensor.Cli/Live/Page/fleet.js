import { figure, setBadge, setText } from "./dom.js";
import { showEach } from "./lists.js";
import { age } from "./time.js";
import { STANDINGS, isOld } from "./words.js";

const byName = new Intl.Collator(undefined, { numeric: true }).compare;
const rank = asset => Object.keys(STANDINGS).indexOf(asset.standing);

export const sizeOf = sensor => Object.values(sensor.counts).reduce((sum, count) => sum + count);

// The worst assets that match the search and the cause. The service picks them, so both cover the whole fleet.
export function showFleet(root, { assets, matchCount, chosen }, now) {
  const sorted = assets.toSorted((a, b) => rank(a) - rank(b) || byName(a.name, b.name));
  showEach(root.querySelector(".assets"), "asset", sorted, (row, asset) => {
    row.dataset.name = asset.name;
    row.setAttribute("aria-pressed", asset.name === chosen?.name);
    row.classList.toggle("old", isOld(asset));
    setText(row.querySelector(".name"), asset.name);
    setText(row.querySelector(".value"), figure(asset.value));
    showStanding(row.querySelector(".badge"), asset, now);
  });
  setText(root.querySelector(".more"), matchCount === 0 ? "No asset matches."
    : matchCount > assets.length ? `The worst ${assets.length} of ${matchCount}. Search to find the others.` : "");
}

// A button for each standing and each common flag, with its count. The one that filters the list stays, even when no asset has it.
export function showCauses(root, { counts, flags }, filter) {
  const causes = [
    ...Object.entries(counts).map(([key, count]) => ({ key, count, ...STANDINGS[key] })),
    ...flags.toSorted((a, b) => byName(a.title, b.title)).map(({ title, count, cause }) => ({ key: title, count, label: title, cause })),
  ].filter(({ key, count }) => count > 0 || key === filter);
  if (filter && !causes.some(({ key }) => key === filter)) causes.push({ key: filter, count: "", label: filter });
  showEach(root, "cause", causes, (button, { key, count, label, tone, cause }) => {
    button.dataset.cause = key;
    button.title = cause ?? "";
    button.setAttribute("aria-pressed", key === filter);
    setBadge(button, tone ?? "", `${count} ${label}`);
  });
}

export function showStanding(badge, asset, now) {
  const { label, tone } = STANDINGS[asset.standing];
  setBadge(badge, tone, isOld(asset) && asset.heard ? `${label} ${age(now - asset.time)}` : label);
}
