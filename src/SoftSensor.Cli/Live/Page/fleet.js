import { figure, fromTemplate, setBadge, setText } from "./dom.js";

// Only this many rows exist in the page, however large the fleet; the filter reaches the rest.
const MAX_ROWS = 100;
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

export class FleetList {
  #root;
  #filter;
  #rows;

  constructor(root, onSelect, onFilter) {
    this.#root = root;
    this.#filter = root.querySelector("input");
    this.#rows = root.querySelector(".assets");
    this.#filter.addEventListener("input", onFilter);
    this.#rows.addEventListener("click", event => {
      const row = event.target.closest(".asset");
      if (row) onSelect(row.dataset.name);
    });
  }

  show(sensor, selected) {
    this.#root.hidden = sensor.assets.length < 2;
    const wanted = this.#filter.value.trim().toLowerCase();
    const matches = sensor.assets
      .filter(asset => [asset.name, asset.quality, ...asset.flags].some(text => text.toLowerCase().includes(wanted)))
      .sort((a, b) => byName(a.name, b.name));
    const shown = matches.slice(0, MAX_ROWS);
    while (this.#rows.children.length > shown.length) this.#rows.lastChild.remove();
    shown.forEach((asset, index) => fill(this.#rows.children[index] ?? this.#rows.appendChild(fromTemplate("asset")), asset, selected));
    setText(this.#root.querySelector(".more"),
      matches.length === 0 ? "No asset matches." : matches.length > MAX_ROWS ? `${MAX_ROWS} of ${matches.length} shown. Filter to find the others.` : "");
  }
}

function fill(row, asset, selected) {
  row.dataset.name = row.title = asset.name;
  row.setAttribute("aria-pressed", asset.name === selected);
  setText(row.querySelector(".name"), asset.name);
  setText(row.querySelector(".value"), figure(asset.estimates[0]?.[0]));
  setBadge(row.querySelector(".badge"), asset.quality);
}
