// The strips that lie along the axis of time: ticks, regimes and curves. They are redrawn at each zoom, so they are
// plain SVG of a few paths each.

// Room for a curve's scale, which all strips leave so that they line up.
const gutter = 50;
const longestScaleLabel = 7;

// In pixels.
const narrowestColumn = 1.5;
const tickRoom = 76;
const curveHeight = 64;

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

/** The scale of strips of a width. Places beyond the domain are held a little outside, where they are clipped. */
function scaleOf(domain, width) {
  const [room, length] = [width - gutter, domain[1] - domain[0]];
  const x = (place) => Math.round(10 * room * Math.max(-1, Math.min(2, (place - domain[0]) / length))) / 10;
  return { domain, width, room, x, perPixel: length / room };
}

/** The marks go in an inner picture, which clips them. */
function strip(label, scale, height, marks, outside = []) {
  const inner = shape("svg", { x: gutter, width: scale.room, height }, marks);
  return shape("svg", { class: "strip", width: scale.width, height, "aria-label": label }, outside, inner);
}

const boxPath = (left, right, top, bottom) => `M${left} ${top}H${right}V${bottom}H${left}Z`;

const [minute, hour, day] = [60, 3600, 86400];
const clockSteps = [
  ...[1, 2, 5, 15, 30].flatMap((count) => [count, count * minute]),
  ...[1, 3, 6, 12].map((count) => count * hour),
  ...[1, 2, 7, 14].map((count) => count * day),
].sort((a, b) => a - b);

function multiples(step, [from, to]) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

/** Round places with their labels, far enough apart to be read. */
function ticksOf(report, { domain, perPixel }) {
  const least = tickRoom * perPixel;
  if (!report.isTimed) return multiples(roundStep(least), domain).map((place) => [place, whole(place)]);

  const named = (place, parts) => new Date(1000 * place).toLocaleDateString("en-US", { ...parts, timeZone: "UTC" });
  const step = clockSteps.find((one) => one >= least);
  if (step) {
    const dayOf = (place) => named(place, { month: "short", day: "numeric" });
    return multiples(step, domain).map((place) => [place, place % day ? dateText(place).slice(11) : dayOf(place)]);
  }

  const months = [1, 2, 3, 6].find((count) => count * 30 * day >= least) ?? 12 * roundStep(least / (365 * day));
  const monthOf = (place) => 12 * new Date(1000 * place).getUTCFullYear() + new Date(1000 * place).getUTCMonth();
  return multiples(months, domain.map(monthOf))
    .map((month) => Date.UTC(Math.floor(month / 12), month % 12) / 1000)
    .filter((place) => place >= domain[0])
    .map((place) => [place, named(place, { year: "numeric", month: months < 12 ? "short" : undefined })]);
}

function axisStrip(report, scale) {
  const marks = ticksOf(report, scale).map(([place, label]) => {
    const x = gutter + scale.x(place);
    const fits = x + 3.3 * label.length <= scale.width + 10;
    return fits ? [shape("path", { class: "tick-mark", d: `M${x} 0v4` }), shape("text", { x, y: 16 }, label)] : [];
  });
  return shape("svg", { class: "strip axis", width: scale.width, height: 22 }, marks.flat());
}

/** A unit's clusters, stacked by their shares where a column holds several, and its outliers in a line below. */
function regimeMarks(report, series, scale) {
  const [top, height] = [14, 18];
  const [paths, outliers] = [new Map(), []];
  for (const { members, start, end } of grouped(within(series, scale.domain), narrowestColumn * scale.perPixel)) {
    const [left, right, shares] = [scale.x(start), Math.max(scale.x(end), scale.x(start) + 1), new Map()];
    for (const regimes of members.map(({ index }) => series.regimes[index])) {
      for (let at = 0; at < regimes.length; at += 2) {
        shares.set(regimes[at], (shares.get(regimes[at]) ?? 0) + regimes[at + 1] / 100 / members.length);
      }
    }

    let y = top;
    for (const [id, share] of [...shares].sort(([a], [b]) => a - b)) {
      const bottom = y + share * height;
      paths.set(id, (paths.get(id) ?? "") + boxPath(left, right, y.toFixed(1), bottom.toFixed(1)));
      y = bottom;
    }

    const share = sum(members.map(({ index }) => series.outliers[index])) / series.stride / members.length;
    if (share > 0) outliers.push(boxPath(left, right, top + height + 1, (top + height + 2 + 5 * share).toFixed(1)));
  }

  const regime = ([id, d]) =>
    shape("path", { class: "regime", d, fill: report.look(id).colour }, shape("title", {}, `Cluster ${id}`));
  return [...[...paths].map(regime), shape("path", { class: "outliers", d: outliers.join("") })];
}

/** The runs of neighbouring columns that pass a test. */
function runsOf(columns, test) {
  const runs = [];
  columns.forEach((column, index) => {
    if (!test(column)) return;
    if (runs.at(-1)?.last !== index - 1 || columns[index - 1].isLast) runs.push({ first: index, columns: [] });
    runs.at(-1).columns.push(column);
    runs.at(-1).last = index;
  });
  return runs;
}

/** The scale follows the values. A band may widen it by half at most, since one vague fill would flatten the curve. */
function rangeOf(columns, withExpected) {
  const finite = (members) => columns.flatMap((column) => members.map((one) => column[one])).filter(Number.isFinite);
  const values = finite(withExpected ? ["low", "high", "fill", "expected"] : ["low", "high", "fill"]);
  if (values.length === 0) return null;

  const [low, high, bands] = [Math.min(...values), Math.max(...values), finite(["bandLow", "bandHigh"])];
  const room = (high - low) / 4;
  return [Math.max(low - room, Math.min(low, ...bands)), Math.min(high + room, Math.max(high, ...bands))];
}

function curvePaths(columns, x, y) {
  const has = (member) => (column) => Number.isFinite(column[member]);
  const at = (member) => (column) => `${x(column.middle)} ${y(column[member])}`;
  const isGap = (column) => has("fill")(column) && !has("low")(column);

  // The last "h0" makes a dot of a run of one.
  const line = (places) => `M${places.join("L")}h0`;
  const envelope = ({ columns: run }) => `${line([...run.map(at("high")), ...run.toReversed().map(at("low"))])}Z`;
  const bridge = ({ first, last, columns: run }) => {
    const shore = (column, isJoined) =>
      column && isJoined && has("low")(column) ? [`${x(column.middle)} ${y((column.low + column.high) / 2)}`] : [];
    const [before, after] = [columns[first - 1], columns[last + 1]];
    return line([...shore(before, !before?.isLast), ...run.map(at("fill")), ...shore(after, !run.at(-1).isLast)]);
  };
  const band = ({ start, end, middle, bandLow, bandHigh }) =>
    boxPath(x(middle - (end - start) / 2), x(middle + (end - start) / 2), y(bandHigh), y(bandLow));
  const amongValues = columns.filter((column) => has("fill")(column) && has("low")(column));
  return {
    band: columns.filter(has("bandLow")).map(band),
    filled: [...runsOf(columns, isGap).map(bridge), ...amongValues.map((column) => line([at("fill")(column)]))],
    measured: runsOf(columns, has("low")).map(envelope),
    isolated: runsOf(columns, has("low"))
      .filter((run) => run.columns.length === 1)
      .map(envelope),
    expected: runsOf(columns, has("expected")).map((run) => line(run.columns.map(at("expected")))),
  };
}

/** A value to the digits that tell places on a scale apart. */
function scaleFigure(value, [low, high]) {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(high - low)) + 3;
  return !Number.isFinite(digits) ? figure(value, 6) : digits < 1 ? "0" : figure(value, Math.min(digits, 15));
}

function readingText(report, column, range, withExpected) {
  const text = (value) => scaleFigure(value, range);
  const stretch = (low, high) => (low === high ? text(low) : `${text(low)} to ${text(high)}`);
  const band = Number.isFinite(column.bandLow) ? ` (${stretch(column.bandLow, column.bandHigh)})` : "";
  const parts = [
    Number.isFinite(column.low) && stretch(column.low, column.high),
    Number.isFinite(column.fill) && `filled ${text(column.fill)}${band}`,
    withExpected && Number.isFinite(column.expected) && `expected ${text(column.expected)}`,
  ];
  return `${axisText(report, column.start)}: ${parts.filter(Boolean).join(", ") || "no value"}`;
}

/** One feature under its name, which is also where the values under the pointer are told. Events are shaded. */
function curveStrip(report, series, curve, scale, { events, withExpected, height = curveHeight }) {
  const groups = grouped(within(series, scale.domain), narrowestColumn * scale.perPixel);
  const columns = groups.map((group) => joined(group, curve.points()));
  const range = rangeOf(columns, withExpected);
  const reading = span("reading");
  const heading = box("strip-heading", element("b", { title: curve.name }, clip(curve.name, 40)), reading);
  if (!range) {
    reading.append("no values here");
    return box("curve", heading);
  }

  const share = (value) => (range[1] > range[0] ? (value - range[0]) / (range[1] - range[0]) : 0.5);
  const y = (value) => (height - 3 - (height - 6) * Math.max(-1, Math.min(2, share(value)))).toFixed(1);
  const paths = Object.entries(curvePaths(columns, scale.x, y)).filter(([name]) => withExpected || name !== "expected");
  const shades = events.map(({ from, to }) => boxPath(scale.x(from) - 1, scale.x(to) + 1, 0, height));
  const marks = [["ground", [boxPath(0, scale.room, 0, height)]], ["shade", shades], ...paths];

  const labels = range.map((end) => scaleFigure(end, range));
  const fits = labels.every((label) => label.length <= longestScaleLabel);
  const label = (text, top) => shape("text", { class: "scale", x: gutter - 5, y: top }, text);
  const picture = strip(
    `The curve of ${curve.name}`,
    scale,
    height,
    marks.map(([name, parts]) => shape("path", { class: name, d: parts.join("") })),
    fits ? [label(labels[1], 10), label(labels[0], height - 2)] : [],
  );

  const rest = () => reading.replaceChildren(fits ? "" : labels.join(" to "));
  picture.addEventListener("pointerleave", rest);
  picture.addEventListener("pointermove", ({ clientX }) => {
    const x = clientX - picture.getBoundingClientRect().left - gutter;
    const nearest = largest(columns, (column) => -Math.abs(scale.x(column.middle) - x));
    reading.replaceChildren(readingText(report, nearest, range, withExpected));
  });
  rest();
  return box("curve", heading, picture);
}

function curveLegend(kinds) {
  const words = { measured: "measured", filled: "filled", band: "fill ± 2σ", expected: "expected", shade: "episode" };
  return kinds.map((kind) => span("key", span(`swatch ${kind}`), words[kind]));
}
