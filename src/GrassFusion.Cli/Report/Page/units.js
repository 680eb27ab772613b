// What happened over time: each unit's regimes and events, and the curves of the chosen one.

// About a screen of them. A button shows the rest.
const curvesAtFirst = 8;

const isEpisode = (event) => event.kind === "outlier";
const chosenEvent = (report) => report.allEvents.find((event) => event.key === chosen.event);
const episodesIn = (report, unit) => report.allEvents.filter((event) => event.series === unit && event.isPlaced);

function chosenUnit(report) {
  const first = report.allEvents.find((event) => event.series !== null)?.series ?? 0;
  return chosen.unit !== null && chosen.unit < report.series.length ? chosen.unit : first;
}

function timeSection(report) {
  if (report.series.length === 0) return null;

  const hints = [
    "Drag across a plot to zoom.",
    report.series.length > 1 && "Choose a unit for its curves.",
    report.allEvents.length > 0 && "Choose an event to see its suspects beside their expected values.",
  ];
  return element(
    "section",
    { id: "time" },
    element("h2", {}, "What happened over time?"),
    element("p", { className: "faint" }, hints.filter(Boolean).join(" ")),
    strips(() => [zoomBar(report)]),
    zoomable(
      report,
      strips((width) => bandsPart(report, scaleOf(domainOf(report), width))),
    ),
    report.allEvents.length > 0 && eventsPanel(report),
    strips((width) => [chosenEvent(report) && eventDetail(report, chosenEvent(report), width)]),
    zoomable(
      report,
      strips((width) => curvesPart(report, scaleOf(domainOf(report), width))),
    ),
  );
}

function bandsPart(report, scale) {
  const changes = report.allEvents.filter((event) => !isEpisode(event) && event.isPlaced);
  const band = (series, unit) => {
    const name = unitName(report, unit);
    const marks = [...regimeMarks(report, series, scale), ...eventMarks(report, episodesIn(report, unit), scale)];
    const pick = { ariaPressed: `${unit === chosenUnit(report)}`, title: name };
    const heading = report.series.length > 1 && button(`unit-${unit}`, () => choose({ unit }), name, pick);
    const picture = strip(`The regimes and events of ${name}`, scale, 40, marks);
    return box(name.length <= 4 ? "unit short" : "unit", heading, picture);
  };

  const { count, isCountCapped } = report.units;
  const clusters = report.clusters.filter((cluster) => cluster.records > 0).toSorted((a, b) => a.id - b.id);
  const coloured = clusters.filter((cluster) => report.look(cluster.id).glyph);
  const key = (colour, text) =>
    span("key", element("span", { className: "swatch", style: `background:${colour}` }), text);
  return [
    changes.length > 0 && strip("Changes of the model", scale, 14, eventMarks(report, changes, scale)),
    report.series.map(band),
    axisStrip(report, scale),
    caption(
      coloured.map((cluster) => key(report.look(cluster.id).colour, `cluster ${cluster.id}`)),
      coloured.length < clusters.length && key("var(--other)", "other clusters"),
      key("var(--alarm)", "episodes above a band, outliers below"),
      changes.length > 0 && span("key", "▼ the model changed"),
      count > report.series.length &&
        `The first ${report.series.length} of ${isCountCapped ? "at least " : ""}${whole(count)} units are drawn.`,
    ),
  ];
}

/** The chosen event's suspects come first, and then those of the unit's largest episodes. */
function curvesInOrder(report, unit) {
  const events = [chosenEvent(report), ...episodesIn(report, unit).slice(0, 2)];
  const names = events.flatMap((event) => event?.suspects ?? []);
  const rank = (curve) => (names.includes(curve.name) ? names.indexOf(curve.name) : names.length);
  return report.series[unit].curves.toSorted((a, b) => rank(a) - rank(b));
}

function curvesPart(report, scale) {
  const unit = chosenUnit(report);
  const [series, curves, event] = [report.series[unit], curvesInOrder(report, unit), chosenEvent(report)];
  const suspects = event?.series === unit ? event.suspects : [];
  const events = episodesIn(report, unit);
  const shown = chosen.allCurves ? curves : curves.slice(0, curvesAtFirst);
  const drawn = shown.map((curve) =>
    curveStrip(report, series, curve, scale, { events, withExpected: suspects.includes(curve.name) }),
  );
  const isDrawn = (kind) => drawn.some((curve) => curve.querySelector(`.${kind}:not([d=""])`));
  const toggle = chosen.allCurves ? `Show the first ${curvesAtFirst}` : `Show all ${curves.length} curves`;
  return [
    element("h3", {}, report.series.length > 1 ? `The curves of ${unitName(report, unit)}` : "The curves"),
    caption(curveLegend(["measured", "filled", "band", "expected", "shade"].filter(isDrawn))),
    axisStrip(report, scale),
    drawn,
    axisStrip(report, scale),
    curves.length > curvesAtFirst && button("all-curves", () => choose({ allCurves: !chosen.allCurves }), toggle),
    caption(
      series.stride > 1 &&
        `Each point is ${whole(series.stride)} records: their lowest and highest value, their mean fill, and the ` +
          "widest reach of their bands. The largest episodes are kept record by record. ",
      report.features > curves.length && `The first ${curves.length} of ${whole(report.features)} features are drawn. `,
      report.isLive && isDrawn("filled") && !isDrawn("band") && "Fills have bands if the service has --uncertainty.",
    ),
  ];
}
