// Names come from topics and files, so they only ever reach the page through setText.

export function fromTemplate(id) {
  return document.getElementById(id).content.firstElementChild.cloneNode(true);
}

// Leaving equal text alone keeps a selection, and spares a layout.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setBadge(element, quality, text = quality) {
  element.dataset.quality = quality;
  setText(element, text);
}

// The powers of ten that are written out in full, as in the tool's own tables.
const LEAST_PLAIN = -4, GREATEST_PLAIN = 8, MAX_DIGITS = 15, EXACT_DIGITS = 7;

export const magnitude = value => Math.floor(Math.log10(Math.abs(value)));
export const isPlain = value => value === 0 || (magnitude(value) >= LEAST_PLAIN && magnitude(value) <= GREATEST_PLAIN);

export function figure(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  return value === 0 ? "0" : figureTo(value, magnitude(value) - digits + 1);
}

// A value whose last digit counts 10 ** place. So 101302.346 is "101302.35" at place -2, and 8.096e-9 is "8.10e-9" at place -11.
export function figureTo(value, place, plain = isPlain(Math.max(Math.abs(value), 10 ** place))) {
  const last = Math.max(plain ? Math.min(place, 0) : place, magnitude(value) - MAX_DIGITS + 1);
  if (Math.abs(value) <= 10 ** last / 2) return "0";
  return plain ? value.toFixed(-last) : value.toExponential(Math.max(0, magnitude(value) - last)).replace("+", "");
}

// The texts of an estimate's value, low and high, down to the second digit of the interval's half-width, or to more digits if asked.
export function estimateFigures([value, low, high], fewestDigits = 0) {
  if (!(high > low)) return [value, low, high].map(one => figure(one, fewestDigits || EXACT_DIGITS));
  const place = Math.min(magnitude(high / 2 - low / 2) - 1, magnitude(value || high - low) - fewestDigits + 1);
  return [value, low, high].map(one => figureTo(one, place));
}
