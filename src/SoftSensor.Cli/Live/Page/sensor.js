import { address, choose } from "./address.js";
import { fromTemplate, setText } from "./dom.js";
import { showCauses, showFleet, showStanding, sizeOf } from "./fleet.js";
import { History } from "./history.js";
import { showInputs } from "./inputs.js";
import { showAdvice, showEach } from "./lists.js";
import { showOutput } from "./output.js";
import { showSection } from "./section.js";
import { age, moment } from "./time.js";
import { STANDINGS, isOld } from "./words.js";

const JUST_NOW_MILLISECONDS = 2000;

// One sensor: the list of its assets, and the chosen one in detail.
export class SensorView {
  root = fromTemplate("sensor");
  #section = fromTemplate("section");
  #history = new History(null);
  #name;

  // The asset on show. It stays there when others become worse, even if the operator did not choose it.
  #shown = null;

  constructor({ name }, refresh) {
    this.#name = name;
    setText(this.#part("h2"), name);
    this.#part(".figures").append(this.#section);
    const change = (key, value) => {
      choose(`${key}.${name}`, value);
      refresh();
    };
    const search = this.#part("input");
    search.value = this.#asked("search") ?? "";
    search.addEventListener("input", () => change("search", search.value || null));
    this.root.addEventListener("click", event => {
      const { name: asset, cause } = event.target.closest("button")?.dataset ?? {};
      if (asset !== undefined) change("asset", asset);
      if (cause === undefined) return;
      this.#shown = null;
      choose(`asset.${name}`, null);
      change("cause", cause === this.#asked("cause") ? null : cause);
    });
  }

  addTo(query) {
    const asset = this.#asked("asset") ?? this.#shown;
    if (asset === null) return;
    query.set(`asset.${this.#name}`, asset);
    if (asset === this.#history.name) query.set(`since.${this.#name}`, this.#history.since);
  }

  update(sensor, { now, connected }, span) {
    const asset = sensor.chosen, size = sizeOf(sensor), wanted = this.#asked("asset");
    const isFleet = size > 1 || Boolean(this.#asked("search") || this.#asked("cause")) || (!asset && size > 0);
    this.#shown = asset?.name ?? null;
    this.#part(".waiting").hidden = size > 0;
    this.#part(".body").hidden = size === 0;
    this.#part(".fleet").hidden = this.#part(".causes").hidden = !isFleet;
    this.#part(".detail").hidden = !asset;
    setText(this.#part(".unknown"), [
      !asset && wanted !== null && `The service has not heard of '${wanted}'.`,
      sensor.refused > 0 && `Further assets are not listed, because there was no room for them ${sensor.refused} times. Raise MaxAssets.`,
    ].filter(Boolean).join(" "));
    setText(this.#part(".summary"), size > 1 ? `${size} assets` : "");
    showCauses(this.#part(".causes"), sensor, this.#asked("cause"));
    showFleet(this.#part(".fleet"), sensor, now);
    showAdvice(this.#part(".reasons"), asset ? reasons(asset, now, connected) : []);
    if (asset) this.#showChosen(sensor, asset, now, span);
  }

  #asked(key) {
    return address.get(`${key}.${this.#name}`);
  }

  #part(selector) {
    return this.root.querySelector(selector);
  }

  #showChosen(sensor, asset, now, span) {
    setText(this.#part("h3"), asset.name);
    showStanding(this.#part(".status .badge"), asset, now);
    const last = now - asset.time < JUST_NOW_MILLISECONDS ? "just now" : `${age(now - asset.time)} ago`;
    setText(this.#part(".age"), asset.heard ? `${asset.count} reading${asset.count > 1 ? "s, the last" : ","} ${last}` : "");
    this.#part(".detail").classList.toggle("old", isOld(asset));
    this.#part(".figures").hidden = this.#part("details").hidden = !asset.heard;
    if (!asset.heard) return;

    if (this.#history.name !== asset.name) this.#history = new History(asset.name);
    this.#history.add(asset);
    showEach(this.#part(".panels"), "output", sensor.outputs, (root, output, index) =>
      showOutput(root, output, index, asset, this.#history, now, span));
    showInputs(this.#part(".inputs"), sensor.inputs, asset);
    showSection(this.#section, asset);
  }
}

// Why the asset is not good, or was not a while ago, and what to do. Without a connection, the page's header says why it is old.
function reasons(asset, now, connected) {
  const since = `${moment(asset.time / 1000)}, ${age(now - asset.time)} ago`;
  return [
    isOld(asset) && (connected || !asset.heard) && {
      title: `No reading since ${asset.heard ? since : `the start or the change of model at ${since}`}.`,
      cause: asset.heard ? "The values shown are the last ones, and may no longer hold." : "The asset is known from before that.",
      remedy: "Check the asset's sender, the broker and the network between them.",
      tone: "old",
    },
    ...(asset.flags ?? []).map(flag => ({ ...flag, tone: isOld(asset) ? "" : asset.quality })),
    ["over", "near"].includes(asset.standing) && !asset.outputs.some(output => output.limit === asset.standing)
      && { title: `The last period's mean was ${asset.standing} its limit.`, cause: "", tone: STANDINGS[asset.standing].tone },
    asset.referenceTrouble && { title: "Check the references.", cause: asset.referenceTrouble, tone: "uncertain" },
    asset.lastFlag && asset.flags.length === 0
      && { ...asset.lastFlag, title: `Last flag, at ${moment(asset.lastFlag.seconds)}: ${asset.lastFlag.title}`, tone: "" },
  ].filter(Boolean);
}
