// When did each cluster appear, drift or retire, and when did outliers spike?

// All plots over time share these, so that their axes line up.
const timeMargins = { marginLeft: 64, marginRight: 40 };

// A model of a still stream wanders by a few degrees as it learns.
const leastDrift = 15;

// A period spikes if its outliers are this many times the usual, and more than chance would give.
const spikeFactor = 3;
const spikeDeviations = 4;

// Beyond these, the words in a plot would cover each other.
const mostLabelledLanes = 12;
const mostLabelledSpikes = 6;

// The pixels that a date on the axis needs, the words beside a cluster's event, and the word over a spike.
const dateRoom = 170;
const eventRoom = 130;
const spikeRoom = 36;

/** Each period's place on the axis of record numbers, and its counts. */
function periodsOf({ timeline, recordsBefore }) {
  return timeline.when.map((when, index) => {
    const records =
      timeline.assigned[index] + timeline.outliers[index] + timeline.insufficient[index] + timeline.rejected[index];
    const start = recordsBefore + index * timeline.periodRecords;
    const name = `Records ${whole(start + 1)} to ${whole(start + records)}${when ? `, from ${clip(when, 40)}` : ""}`;
    const unplaced = timeline.insufficient[index] + timeline.rejected[index];
    return {
      index,
      when,
      name,
      start,
      end: start + records,
      middle: start + records / 2,
      records,
      outliers: timeline.outliers[index],
      unplaced,
    };
  });
}

const whenAt = (report, record) =>
  (report.periods.find((period) => period.end > record) ?? report.periods.at(-1))?.when;
const placeText = (report, record) =>
  `record ${whole(record + 1)}${whenAt(report, record) ? ` (about ${clip(whenAt(report, record), 40)})` : ""}`;
const innerWidthOf = (width) => width - timeMargins.marginLeft - timeMargins.marginRight;
const timeScale = (report) => ({ domain: [report.recordsBefore, report.recordsBefore + report.records], axis: null });

function timeAxis(report, width, marginLeft = timeMargins.marginLeft) {
  const room = Math.max(1, width - marginLeft - timeMargins.marginRight);
  const ticks = Math.min(report.records, Math.max(2, Math.floor(room / 170)));
  if (report.periods.every((period) => !period.when)) return Plot.axisX({ ticks, tickFormat: compact, label: null });

  // A date is known only for the first record of each period.
  const stride = Math.ceil((report.periods.length * dateRoom) / room);
  const fits = (period) => period.index === 0 || (1 - period.index / report.periods.length) * room > dateRoom / 4;
  const starts = report.periods.filter((one) => one.index % stride === 0 && fits(one)).map(({ start }) => start);
  return Plot.axisX(starts, {
    tickFormat: (record) => `${whole(record + 1)}\n${clip(whenAt(report, record) ?? "", 20)}`,
    label: null,
  });
}

function eventText({ kind, other }) {
  return (
    {
      first: "in the first model",
      split: `split from ${other}`,
      merged: `merged into ${other}`,
      ended: "merged or retired",
    }[kind] ?? kind
  );
}

function timelineSection(report) {
  const question = "How did the model change?";
  if (report.records === 0) return section("timeline", question, "No record has been answered.");

  const clusters = report.clusters.toSorted((a, b) => a.id - b.id);
  const turning = clusters.filter((cluster) => cluster.turns.filter((turn) => turn !== null).length > 1);
  const spikes = spikesOf(report.periods);
  return section(
    "timeline",
    question,
    [eventsAnswer(report, clusters), driftAnswer(turning), spikesAnswer(report, spikes)].filter(Boolean).join("\n"),
    clusters.length > 0 && panel("Each cluster’s share of the records", lanesChart(report, clusters)),
    turning.length > 0 &&
      panel("Drift: how far each cluster has turned since it appeared", driftChart(report, turning)),
    panel("Outliers", outliersChart(report, spikes)),
    caption(
      `Along the axis are record numbers, in periods of ${whole(report.timeline.periodRecords)}. ` +
        "Each cluster is drawn up to its own highest share.",
      clusters.some((cluster) => cluster.events.some((event) => event.kind !== "first")) &&
        " ▶\uFE0E is a birth, split or return, and ✕ an end.",
      report.periods.some((period) => period.unplaced > 0) &&
        " Grey above the outliers are insufficient and rejected records.",
    ),
  );
}

function eventsAnswer(report, clusters) {
  const events = clusters.flatMap((cluster) =>
    cluster.events.filter((event) => event.kind !== "first").map((event) => ({ ...event, cluster })),
  );
  if (events.length === 0) return clusters.length > 0 ? "No cluster came or went." : "";

  // Of many changes, the one to the largest cluster is told.
  const told =
    events.length <= 2
      ? events.toSorted((a, b) => a.after - b.after)
      : [largest(events, (event) => event.cluster.records)];
  const phrase = (event) =>
    `Cluster ${event.cluster.id} ${event.kind === "born" ? "appeared" : eventText(event)} at ` +
    `${placeText(report, report.recordsBefore + event.after)}`;
  return told.map(phrase).join(". ") + (events.length > told.length ? `, among ${events.length} changes.` : ".");
}

const isArrival = (event) => ["first", "born", "split", "returned"].includes(event.kind);
const isEnd = (event) => !isArrival(event);
const lastTurn = (cluster) => cluster.turns.findLast((turn) => turn !== null);

function driftAnswer(turning) {
  if (turning.length === 0) return "";
  const drifted = turning.filter((cluster) => lastTurn(cluster) >= leastDrift);
  const furthest = largest(turning, lastTurn);
  if (drifted.length === 0) return `No cluster has turned by more than ${degrees(Math.ceil(lastTurn(furthest)))}.`;
  return drifted.length === 1
    ? `Cluster ${furthest.id} turned by ${degrees(lastTurn(furthest))}.`
    : `${drifted.length} clusters turned, by up to ${degrees(lastTurn(furthest))}.`;
}

/** Runs of periods with far more outliers than usual. */
function spikesOf(periods) {
  const usual = median(periods.map((period) => period.outliers / period.records));
  const spikes = [];
  for (const period of periods) {
    const expected = Math.max(usual * period.records, 1);
    if (period.outliers < Math.max(spikeFactor * expected, expected + spikeDeviations * Math.sqrt(expected))) continue;
    if (spikes.at(-1)?.end !== period.start) spikes.push({ start: period.start, peak: 0 });
    Object.assign(spikes.at(-1), {
      end: period.end,
      peak: Math.max(spikes.at(-1).peak, period.outliers / period.records),
    });
  }
  return spikes;
}

function spikesAnswer(report, spikes) {
  if (spikes.length === 0) return "Outliers did not spike.";
  const highest = largest(spikes, (spike) => spike.peak);
  return (
    `Outliers spiked to ${percent(highest.peak)} near ` +
    `${placeText(report, highest.start)}${spikes.length > 1 ? `, the highest of ${spikes.length} spikes` : ""}.`
  );
}

function lanesChart(report, clusters) {
  const laneHeight = Math.max(13, Math.min(34, 300 / clusters.length));
  const cells = clusters.flatMap((cluster, lane) => {
    const shares = report.periods.map((period) => cluster.counts[period.index] / period.records);
    const highest = Math.max(...shares) || 1;
    return report.periods.map((period) => ({
      ...period,
      id: cluster.id,
      lane,
      share: shares[period.index],
      top: lane + 1 - (0.85 * shares[period.index]) / highest,
    }));
  });
  const events = clusters.flatMap((cluster, lane) =>
    cluster.events
      .filter((event) => event.kind !== "first")
      .map((event) => ({ ...event, lane, x: report.recordsBefore + event.after })),
  );
  const eventsIn = (cell) =>
    events
      .filter((event) => event.lane === cell.lane && event.x >= cell.start && event.x < cell.end)
      .map((event) => `\n${eventText(event)} at record ${whole(event.x + 1)}`);
  const halo = { stroke: "var(--card)", strokeWidth: 3, fill: "currentColor", y: (event) => event.lane + 0.6, x: "x" };
  const shareBeside = (event) => (isArrival(event) ? event.after : report.records - event.after) / report.records;
  const isSparse = clusters.length <= mostLabelledLanes && events.length <= clusters.length;
  const named = (width) => events.filter((event) => isSparse && shareBeside(event) * innerWidthOf(width) > eventRoom);
  return chart("Each cluster's share of the records over time", (width) => ({
    ...timeMargins,
    height: laneHeight * clusters.length + 44,
    marginTop: 4,
    marginBottom: 40,
    x: timeScale(report),
    y: { domain: [clusters.length, 0], axis: null },
    marks: [
      timeAxis(report, width),
      Plot.axisY(
        clusters.map((_, lane) => lane + 0.6),
        { tickFormat: (place) => `${clusters[Math.floor(place)].id}`, tickSize: 0, label: null },
      ),
      Plot.ruleY(
        clusters.map((_, lane) => lane + 1),
        { stroke: "var(--line)" },
      ),
      Plot.rect(
        cells.filter((cell) => cell.share > 0),
        {
          x1: "start",
          x2: "end",
          y1: (cell) => cell.lane + 1,
          y2: "top",
          fill: (cell) => report.look(cell.id).colour,
          shapeRendering: "crispEdges",
        },
      ),
      Plot.text(events.filter(isArrival), { ...halo, text: () => "▶\uFE0E", dx: -6 }),
      Plot.text(events.filter(isEnd), { ...halo, text: () => "✕", dx: 7 }),
      Plot.text(named(width).filter(isArrival), { ...halo, text: eventText, textAnchor: "end", dx: -16 }),
      Plot.text(named(width).filter(isEnd), { ...halo, text: eventText, textAnchor: "start", dx: 16 }),
      Plot.tip(
        cells,
        Plot.pointer({
          x: "middle",
          y: (cell) => cell.lane + 0.6,
          title: (cell) => `Cluster ${cell.id}: ${percent(cell.share)}\n${cell.name}${eventsIn(cell).join("")}`,
        }),
      ),
    ],
  }));
}

function driftChart(report, clusters) {
  // The last model holds to the end of the stream, and a line that stopped short would look like a cluster that had
  // ended.
  const turnIn = (cluster, period) =>
    cluster.isLive && period === report.periods.at(-1) ? lastTurn(cluster) : cluster.turns[period.index];
  const pointsOf = (cluster) =>
    report.periods
      .map((period) => ({ ...period, id: cluster.id, turn: turnIn(cluster, period) }))
      .filter((point) => point.turn !== null);
  const points = clusters.flatMap(pointsOf);
  const ends = clusters.filter((cluster) => report.look(cluster.id).glyph).map((cluster) => pointsOf(cluster).at(-1));
  const place = { x: "middle", y: "turn" };
  const colour = (point) => report.look(point.id).colour;
  return chart("Each cluster's turn since it appeared", () => ({
    ...timeMargins,
    height: 120,
    marginTop: 10,
    marginBottom: 10,
    x: timeScale(report),
    y: {
      domain: [0, Math.max(2 * leastDrift, ...points.map((point) => point.turn))],
      nice: true,
      ticks: 3,
      tickFormat: degrees,
      label: null,
      grid: true,
    },
    marks: [
      Plot.line(points, { ...place, z: "id", stroke: colour, strokeWidth: clusters.length > shapes.length ? 1 : 2 }),
      Plot.dot(ends, { ...place, fill: colour, symbol: (point) => report.look(point.id).symbol, r: 4 }),
      Plot.tip(
        points,
        Plot.pointer({ ...place, title: (point) => `Cluster ${point.id}: ${degrees(point.turn)}\n${point.name}` }),
      ),
    ],
  }));
}

const middleOf = (spike) => (spike.start + spike.end) / 2;

/** Those whose word has room after the one before. */
function labelledSpikes(report, spikes, width) {
  const xOf = (spike) => (middleOf(spike) * innerWidthOf(width)) / report.records;
  const hasRoom = (spike, index) => index === 0 || xOf(spike) - xOf(spikes[index - 1]) > spikeRoom;
  return spikes.length <= mostLabelledSpikes ? spikes.filter(hasRoom) : [];
}

function outliersChart(report, spikes) {
  const rate = (period) => period.outliers / period.records;
  const total = (period) => (period.outliers + period.unplaced) / period.records;
  const stretch = { x1: "start", x2: "end", shapeRendering: "crispEdges" };
  const title = (period) =>
    `${plural(period.outliers, "outlier")} (${percent(rate(period))})\n${whole(period.unplaced)} insufficient ` +
    `or rejected\n${period.name}`;
  return chart("The share of outliers over time", (width) => ({
    ...timeMargins,
    height: 150,
    marginTop: 16,
    marginBottom: 40,
    x: timeScale(report),
    y: {
      domain: [0, Math.max(0.05, ...report.periods.map(total))],
      nice: true,
      ticks: 3,
      tickFormat: percent,
      label: null,
      grid: true,
    },
    marks: [
      timeAxis(report, width),
      Plot.rect(spikes, { ...stretch, fill: "var(--alarm)", fillOpacity: 0.12 }),
      Plot.rect(report.periods, { ...stretch, y1: rate, y2: total, fill: "var(--other)" }),
      Plot.rect(report.periods, { ...stretch, y1: 0, y2: rate, fill: "var(--alarm)" }),
      Plot.text(labelledSpikes(report, spikes, width), {
        x: middleOf,
        frameAnchor: "top",
        dy: -13,
        text: () => "spike",
      }),
      Plot.tip(report.periods, Plot.pointerX({ x: "middle", y: total, title })),
    ],
  }));
}
