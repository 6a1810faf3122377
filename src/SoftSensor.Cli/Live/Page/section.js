import { RAMP, colourAt, mix, split } from "./colours.js";
import { figure, setText } from "./dom.js";

const PIXELS = 160;

// The speed over a pipe's section as the service reconstructs it, with the probes. Without an estimate there are only the probes.
export function showSection(root, section) {
  root.hidden = !section.probes;
  const wanted = `${section.time} ${section.count} ${section.name}`;
  if (root.hidden || root.dataset.drawn === wanted) return;
  root.dataset.drawn = wanted;
  const speeds = section.speeds.flat(), leftOut = section.probes.filter(probe => !probe.used).map(probe => probe.name);
  const [low, high] = [Math.min(0, ...speeds), Math.max(0, ...speeds)];
  root.querySelector(".scale").hidden = speeds.length === 0;
  root.querySelector(".ramp").style.background = `linear-gradient(to right, ${RAMP.map(stop => `rgb(${stop})`)})`;
  setText(root.querySelector(".low"), figure(low, 3));
  setText(root.querySelector(".high"), `${figure(high, 3)} m/s`);
  setText(root.querySelector("figcaption"), leftOut.length ? `Left out and crossed: ${leftOut.join(", ")}`
    : speeds.length ? "All probes are used" : "No estimate");

  const canvas = root.querySelector("canvas");
  const pen = canvas.getContext("2d");
  const radius = canvas.width / 2;
  pen.reset();
  pen.translate(radius, radius);
  if (speeds.length) pen.drawImage(paint(section, low, high - low || 1), -radius, -radius, 2 * radius, 2 * radius);
  section.probes.forEach(probe => mark(pen, probe, radius));
}

function paint(section, low, span) {
  const image = new ImageData(PIXELS, PIXELS);
  for (let pixel = 0; pixel < PIXELS * PIXELS; pixel++) {
    const x = (2 * (pixel % PIXELS) + 1) / PIXELS - 1;
    const y = 1 - (2 * Math.floor(pixel / PIXELS) + 1) / PIXELS;
    image.data.set([...colourAt((speedAt(section, x, y) - low) / span), 255], 4 * pixel);
  }

  const picture = new OffscreenCanvas(PIXELS, PIXELS);
  picture.getContext("2d").putImageData(image, 0, 0);
  return picture;
}

// The speeds lie on equally spaced rings from the axis to the wall, and equally spaced angles.
function speedAt({ speeds }, x, y) {
  const angles = speeds[0].length;
  const [ring, outward] = split(Math.hypot(x, y), speeds.length);
  const [angle, around] = split((Math.atan2(y, x) / (2 * Math.PI) + 1) % 1, angles + 1);
  const on = row => mix(row[angle], row[(angle + 1) % angles], around);
  return mix(on(speeds[ring]), on(speeds[ring + 1]), outward);
}

function mark(pen, probe, radius) {
  const angle = probe.angle * Math.PI / 180;
  const [x, y] = [radius * probe.r * Math.cos(angle), -radius * probe.r * Math.sin(angle)];
  const size = probe.used ? 8 : 15;
  pen.beginPath();
  pen.arc(x, y, size, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: probe.used ? "#1f2933" : "#c02b2b", lineWidth: probe.used ? 3 : 5 });
  pen.fill();
  if (!probe.used) {
    for (const slope of [-1, 1]) {
      pen.moveTo(x - 0.7 * size, y - 0.7 * size * slope);
      pen.lineTo(x + 0.7 * size, y + 0.7 * size * slope);
    }
  }

  pen.stroke();
}
