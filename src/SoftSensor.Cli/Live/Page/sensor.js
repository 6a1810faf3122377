import { fromTemplate, setBadge, setText } from "./dom.js";
import { FleetList } from "./fleet.js";
import { History } from "./history.js";
import { OutputView } from "./output.js";
import { SectionView } from "./section.js";

// One sensor: the list of its assets, and the chosen one in detail.
export class SensorView {
  #root = fromTemplate("sensor");
  #histories = new Map();
  #fleet;
  #outputs;
  #section;
  #sensor;
  #now;
  #selected;

  constructor(sensor, parent) {
    setText(this.#part("h2"), sensor.name);
    parent.append(this.#root);
    this.#fleet = new FleetList(this.#part(".fleet"), name => this.#select(name), () => this.#draw());
    this.#outputs = sensor.outputs.map(output => new OutputView(output, this.#part(".panels")));
    this.#section = sensor.hasSection ? new SectionView(sensor.name, this.#part(".panels")) : null;
  }

  update(sensor, now) {
    [this.#sensor, this.#now] = [sensor, now];
    this.#histories = new Map(sensor.assets.map(asset => {
      const history = this.#histories.get(asset.name) ?? new History(sensor.outputs.length);
      history.add(asset);
      return [asset.name, history];
    }));
    this.#draw();
  }

  remove() {
    this.#outputs.forEach(output => output.destroy());
    this.#root.remove();
  }

  #part(selector) {
    return this.#root.querySelector(selector);
  }

  #select(name) {
    this.#selected = name;
    this.#draw();
  }

  #draw() {
    const asset = this.#sensor.assets.find(candidate => candidate.name === this.#selected) ?? this.#sensor.assets[0];
    this.#part(".waiting").hidden = Boolean(asset);
    this.#part(".body").hidden = !asset;
    setText(this.#part(".summary"), summary(this.#sensor));
    if (!asset) return;

    this.#selected = asset.name;
    this.#fleet.show(this.#sensor, asset.name);
    setText(this.#part("h3"), asset.name);
    setBadge(this.#part(".status .badge"), asset.quality);
    setText(this.#part(".flags"), asset.flags.join(" "));
    setText(this.#part(".age"), `${asset.count} readings, the last ${age(this.#now - asset.time)}`);
    const history = this.#histories.get(asset.name);
    this.#outputs.forEach((output, index) => output.show(asset.estimates[index], history.times, history.outputs[index]));
    this.#section?.show(asset);
  }
}

function summary({ assets, assetCount }) {
  if (assets.length < 2) return "";
  const counts = ["good", "uncertain", "bad"].map(quality => `${assets.filter(asset => asset.quality === quality).length} ${quality}`);
  return `${assets.length < assetCount ? `the first ${assets.length} of ` : ""}${Math.max(assetCount, assets.length)} assets: ${counts.join(", ")}`;
}

function age(milliseconds) {
  const seconds = Math.floor(milliseconds / 1000);
  if (seconds < 2) return "just now";
  return seconds < 120 ? `${seconds} s ago` : seconds < 7200 ? `${Math.floor(seconds / 60)} min ago` : `${Math.floor(seconds / 3600)} h ago`;
}
