// The events: their marks on the bands, their list, and the chosen one's suspects beside their expected values.

// In pixels: enough to be hit.
const narrowestMark = 7;

// The view of an event has at least this many stretches to each side.
const eventMargin = 30;

function eventTitle({ kind, cluster, records, isOpen }) {
  return {
    outlier: `${plural(records, "outlier")}${isOpen ? " so far" : ""}`,
    birth: `Cluster ${cluster} appeared`,
    merge: `Cluster ${cluster} merged into another`,
    retirement: `Cluster ${cluster} retired`,
    adopted: "A lasting change was adopted",
  }[kind];
}

const eventStart = (report, event) =>
  event.isPlaced ? axisText(report, event.from) : `record ${whole(report.recordsBefore + event.first)}`;

function eventUnit(report, event) {
  if (!isEpisode(event) || report.units.count === 1) return "";
  return event.series !== null ? unitName(report, event.series) : clip(event.unit || "a unit that is not drawn", 32);
}

/** What, where and when, without a full stop. */
const eventPhrase = (report, event) => `${eventTitle(event)} ${eventPlace(report, event)}`;

function eventPlace(report, event) {
  const [unit, start] = [eventUnit(report, event), eventStart(report, event)];
  const when = event.to > event.from ? `from ${start} to ${axisText(report, event.to)}` : `at ${start}`;
  return unit ? `in ${unit} ${when}` : when;
}

function suspectsSentence({ kind, suspects }) {
  if (suspects.length === 0) return "";
  const names = listed(suspects.map(quoted));
  if (kind === "birth") return ` It differs most in ${names}.`;
  if (kind === "adopted") return ` The new readings of ${names} now count as normal.`;
  return suspects.length === 1 ? ` The suspect is ${names}.` : ` The suspects are ${names}.`;
}

function domainAround(event, series) {
  const margin = Math.max((event.to - event.from) / 2, eventMargin * series.step);
  return [event.from - margin, event.to + margin];
}

function showEvent(report, event) {
  const unit = event.series ?? chosenUnit(report);
  const isOnCurves = event.isPlaced && (event.series !== null || !isEpisode(event));
  const domain = isOnCurves ? bounded(report, domainAround(event, report.series[unit])) : chosen.domain;
  choose({ event: event.key, unit, domain });
  markChosenRow();
  document.getElementById("event").scrollIntoView({ block: "nearest" });
}

function markChosenRow() {
  document.querySelectorAll("#event-table button").forEach((one) => {
    one.ariaPressed = `${one.id === `event-${chosen.event}`}`;
  });
}

/** Small ones are drawn first, so that a large one is on top of its neighbours. */
function eventMarks(report, events, scale) {
  return events.toReversed().map((event) => {
    const [left, right] = [scale.x(event.from), scale.x(event.to)];
    const [middle, width] = [(left + right) / 2, Math.max(right - left, narrowestMark)];
    const d = isEpisode(event) ? boxPath(middle - width / 2, middle + width / 2, 2, 12) : `M${left - 6} 2h12l-6 11Z`;
    const mark = shape("path", { class: `mark ${event.kind}`, d }, shape("title", {}, eventPhrase(report, event)));
    mark.classList.toggle("chosen", event.key === chosen.event);
    mark.classList.toggle("lone", event.records === 1);
    mark.addEventListener("click", () => showEvent(report, event));
    return mark;
  });
}

function eventsPanel(report) {
  const { episodes, largest: kept, changeCount, changes } = report.events;
  const hasUnits = report.units.count > 1;
  const rows = report.allEvents
    .toSorted((a, b) => eventRank(a) - eventRank(b))
    .map((event) => [
      button(`event-${event.key}`, () => showEvent(report, event), eventTitle(event), {
        className: "link",
        ariaPressed: `${event.key === chosen.event}`,
      }),
      ...(hasUnits ? [eventUnit(report, event)] : []),
      box(
        "chips",
        event.suspects.map((name) => element("span", { className: "chip", title: name }, clip(name, 24))),
      ),
      eventStart(report, event),
      event.peakScore === null ? "" : figure(event.peakScore),
    ]);
  const changed = `${plural(changeCount, "change")} of the model`;
  const counts = [
    episodes > 0 && `${episodes > kept.length ? `the ${kept.length} largest of ` : ""}${plural(episodes, "episode")}`,
    changeCount > 0 && `${changeCount > changes.length ? `the last ${changes.length} of ` : ""}${changed}`,
  ];
  return panel(
    `Events: ${counts.filter(Boolean).join(", and ")}`,
    table("event-table", ["Event", ...(hasUnits ? ["Unit"] : []), "Suspects", "Start", "#Peak score"], rows),
  );
}

/** Changes of the model come after the episodes that lasted, and before those of a few records. */
const eventRank = (event) => (!isEpisode(event) ? 1 : event.records >= 10 ? 0 : 2);

/** The first suspect at the outlier where it is furthest from its expected value. */
function worstReading(report, event, excerpt) {
  const curve = excerpt.curves.find(({ name }) => name === event.suspects[0]);
  const readings = (curve ? excerpt.stretches : [])
    .filter(({ index }) => excerpt.outliers[index] > 0 && excerpt.numbers[index] >= event.first)
    .map(({ index, start }) => ({ start, ...curve.points()[index] }))
    .filter(({ low, expected }) => Number.isFinite(low - expected));
  if (readings.length === 0) return "";

  const { start, low, expected } = largest(readings, (reading) => Math.abs(reading.low - reading.expected));
  const [read, wanted] = figures(low, expected);
  return ` At ${axisText(report, start)}, ${quoted(curve.name)} read ${read} where ${wanted} was expected.`;
}

// The detail's padding and border, on both sides.
const detailInset = 22;

function eventDetail(report, event, width) {
  const placedExcerpt = event.excerpt && placed(report, event.excerpt);
  const excerpt = placedExcerpt?.stretches.length > 0 ? placedExcerpt : null;
  const own = event.isPlaced ? report.series[event.series] : undefined;
  const source = excerpt ?? own;

  // An excerpt is cut before a long episode ends, so its suspects may be others than the whole episode's.
  const ownCurves = (name) => own?.curves.filter((curve) => curve.name === name) ?? [];
  const curves = excerpt?.curves ?? event.suspects.flatMap(ownCurves);
  const domain = source && (excerpt ? extentOf(excerpt.stretches) : domainAround(event, own));
  const scale = source && scaleOf(domain, width - detailInset);
  const options = { events: event.isPlaced ? [event] : [], withExpected: true, height: 1.5 * curveHeight };
  const isCut = excerpt?.numbers.at(-1) < event.last;
  const close = () => {
    choose({ event: null, domain: null });
    markChosenRow();
  };
  return element(
    "div",
    { id: "event" },
    button("close-event", close, "✕", { ariaLabel: "Close the event" }),
    element(
      "p",
      { className: "answer" },
      `${eventPhrase(report, event)}.${suspectsSentence(event)}`,
      excerpt && worstReading(report, event, excerpt),
    ),
    curves.map((curve) => curveStrip(report, source, curve, scale, options)),
    curves.length > 0 && axisStrip(report, scale),
    curves.length > 0 &&
      caption(
        curveLegend(["measured", "expected", "shade"]),
        isCut && `This is its start, with the suspects of that time.${own ? " The curves below show all of it." : ""}`,
      ),
    curves.length === 0 && isEpisode(event) && caption("The page has no curve of its suspects."),
  );
}
