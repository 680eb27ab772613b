// A unit's stretches and curves, placed on the axis that all units share: time, or else record numbers.

// The members of a point, in the order of CurveEncoder.cs.
const pointMembers = ["low", "high", "fill", "bandLow", "bandHigh", "expected"];

// A clock may be set back now and then, and still be the axis.
const leastSteadyShare = 0.95;

// No line is drawn across a silence of this many usual steps.
const longestSilence = 5;

function decode({ origin, points }) {
  const text = atob(points);
  const bytes = new DataView(new ArrayBuffer(text.length));
  for (let at = 0; at < text.length; at++) bytes.setUint8(at, text.charCodeAt(at));

  const decoded = [];
  for (let at = 0; at < text.length; ) {
    const [present, point] = [bytes.getUint8(at++), {}];
    pointMembers.forEach((member, bit) => {
      const isPresent = present & (1 << bit);
      point[member] = isPresent ? origin + bytes.getFloat32(at, true) : NaN;
      at += isPresent ? 4 : 0;
    });
    decoded.push(Number.isNaN(point.high) ? { ...point, high: point.low } : point);
  }

  // A band is symmetric, but a reading that is never negative will not be so in a gap.
  const floor = decoded.some(({ low, fill }) => low < 0 || fill < 0) ? -Infinity : 0;
  return decoded.map((point) => ({ ...point, bandLow: Math.max(point.bandLow, floor) }));
}

const stepsOf = (places) => places.slice(1).map((place, index) => place - places[index]);

/** Whether nearly all times are there, and run one way. */
function hasClock({ times }) {
  const known = times.filter((time) => time !== null);
  const steps = stepsOf(known);
  const steady = Math.max(steps.filter((step) => step > 0).length, steps.filter((step) => step < 0).length);
  return known.length >= leastSteadyShare * times.length && steady >= leastSteadyShare * steps.length;
}

/** The series with its stretches from left to right, each with its start, the middle of its records, and its end. */
function placed(report, series) {
  const places = report.isTimed ? series.times : series.numbers.map((number) => number + report.recordsBefore);
  const known = places.map((start, index) => ({ start, index })).filter(({ start }) => start !== null);
  const usual = median(stepsOf(known.map(({ start }) => start)).filter((step) => step !== 0)) ?? 1;
  const [step, inside] = [Math.abs(usual), Math.abs(usual) * (1 - 1 / series.stride)];

  // In a newest-first table, a stretch's first record is its latest.
  const stretches = known.map(({ start, index }) => ({ index, start: usual < 0 ? start - inside : start }));
  stretches
    .sort((a, b) => a.start - b.start)
    .forEach((stretch, place) => {
      const next = stretches[place + 1]?.start ?? Infinity;
      stretch.isLast = next - stretch.start > longestSilence * step;
      stretch.end = stretch.isLast ? stretch.start + step : next;
      stretch.middle = Math.min(stretch.start + inside / 2, stretch.end);
    });
  const curves = series.curves.map((curve) => {
    let points;
    return { name: curve.name, points: () => (points ??= decode(curve)) };
  });
  return { ...series, stretches, step, curves };
}

/** Adds what the sections on time need to the report. */
function placeSeries(report) {
  const given = report.units?.drawn ?? [];
  report.isTimed = given.length > 0 && given.every(hasClock);

  // Shuffled rows have dates, and yet no curves.
  const drawn = report.isTimed || report.model?.isOrdered ? given : [];
  report.series = drawn.map((series) => placed(report, series));
  report.whole = extentOf(report.series.flatMap((series) => series.stretches));
  if (!report.isTimed) report.whole[1] = Math.min(report.whole[1], report.recordsBefore + report.records + 1);

  const place = (number, time) => (report.isTimed ? time : number + report.recordsBefore);
  const events = drawn.length > 0 ? [...report.events.largest, ...report.events.changes] : [];
  report.allEvents = events.map((event) => {
    const ends = [place(event.first, event.firstTime), place(event.last, event.lastTime)].filter((end) => end !== null);
    const key = `${event.kind}-${event.first}${event.kind === "outlier" ? "" : `-${event.cluster ?? ""}`}`;
    const [isOpen, isPlaced] = [event.isOpen && report.isLive, ends.length > 0];
    return { ...event, key, isOpen, isPlaced, from: Math.min(...ends), to: Math.max(...ends) };
  });
}

function extentOf(stretches) {
  const widen = ([from, to], { start, end }) => [Math.min(from, start), Math.max(to, end)];
  return stretches.reduce(widen, [Infinity, -Infinity]);
}

/** The stretches in a domain, with one more at each side so that lines reach the edges. */
function within({ stretches }, [from, to]) {
  const first = stretches.findIndex((stretch) => stretch.end > from);
  const last = stretches.findLastIndex((stretch) => stretch.start < to);
  return first < 0 || last < first ? [] : stretches.slice(Math.max(0, first - 1), last + 2);
}

/** Neighbouring stretches in groups that are at least so wide, since a screen shows no more. */
function grouped(stretches, least) {
  const groups = [];
  for (const stretch of stretches) {
    const group = groups.at(-1);
    if (group && !group.at(-1).isLast && group.at(-1).end - group[0].start < least) group.push(stretch);
    else groups.push([stretch]);
  }
  return groups.map((members) => {
    const [first, last] = [members[0], members.at(-1)];
    const middle = (first.middle + last.middle) / 2;
    return { members, start: first.start, end: last.end, middle, isLast: last.isLast };
  });
}

/** A group's points as one. */
function joined(group, points) {
  const over = (member, join) => {
    const values = group.members.map(({ index }) => points[index][member]).filter(Number.isFinite);
    return values.length > 0 ? join(values) : NaN;
  };
  const [least, most, mean] = [(all) => Math.min(...all), (all) => Math.max(...all), (all) => sum(all) / all.length];
  const joins = { low: least, high: most, fill: mean, bandLow: least, bandHigh: most, expected: mean };
  return { ...group, ...Object.fromEntries(pointMembers.map((member) => [member, over(member, joins[member])])) };
}

/** In UTC, which is also what a time without a zone was taken for. */
function dateText(seconds) {
  return new Date(1000 * seconds).toISOString().slice(0, 19).replace("T", " ").replace(/:00$/, "");
}

const axisText = (report, place) => (report.isTimed ? dateText(place) : `record ${whole(Math.round(place))}`);

function unitName(report, place) {
  const name = report.series[place].unit;
  return name ? clip(name, 32) : report.units.count > 1 ? `Unit ${place + 1}` : "All records";
}
