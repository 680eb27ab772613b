// Numbers and names as people read them.

const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (items, of) => items.reduce((best, item) => (of(item) > of(best) ? item : best));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const whole = (number) => number.toLocaleString("en-US");
const compact = (number) => number.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 4 });
const plural = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const clip = (text, longest) => ([...text].length > longest ? `${[...text].slice(0, longest - 1).join("")}…` : text);
const degrees = (angle) => `${Math.round(angle)}°`;

function percent(share) {
  if (!Number.isFinite(share)) return "–";
  if (share > 0 && share < 0.0001) return "<0.01%";
  return `${Number((100 * share).toPrecision(share < 0.1 ? 2 : 3))}%`;
}

function figure(value, digits = 3) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-4 && size < 1e15);
  return (
    isPlain ? value.toLocaleString("en-US", { maximumSignificantDigits: digits }) : value.toExponential(digits - 1)
  ).replace("-", "−");
}

/** An error in standard deviations. Those of one table line up, and a tiny one keeps its digits. */
const errorFigure = (error) => (error >= 0.1 && error < 10 ? error.toFixed(2) : figure(error, 2));

/** Two values rounded to the same place, which shows three digits of their difference, also on a large offset. */
function figures(first, second) {
  const place = Math.floor(Math.log10(Math.abs(first - second))) - 2;
  const rounded = (value) => {
    const digits = Math.floor(Math.log10(Math.abs(value))) - Math.min(place, 0) + 1;
    return !Number.isFinite(digits)
      ? figure(value)
      : digits < 1
        ? "0"
        : figure(value, Math.min(digits, Math.abs(value) < 1e15 ? 15 : 3));
  };
  return [rounded(first), rounded(second)];
}

/** "a, b and c", or "a, b, c and 4 more". */
function listed(items, most = 3) {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

const quoted = (name) => `“${clip(name, 32)}”`;
