// Where are the gaps, and how good are the fills?

// Ten points above the whole is more than a large table shows by chance.
const leastExtraGaps = 0.1;

// A few gross spikes would squeeze all other dots into one corner, so this share of them is left off the scale at each
// end.
const offScaleShare = 0.0025;

// In standard deviations. The bars' scale is not given up to one column with a gross spike.
const longestErrorBar = 2;

function gapsSection(report) {
  const question = "Where are the gaps, and how good are the fills?";
  const { timeline, fills } = report;
  if (timeline.gapShare === null) return section("gaps", question, "No record has been read.");

  const isScored = fills !== null && fills.error !== null;
  return section(
    "gaps",
    question,
    gapsAnswer(report) + (isScored ? `\n${fillsAnswer(fills)}` : ""),
    timeline.gapShare > 0 && panel("Gaps in each feature", gapsChart(report), gapsLegend(report)),
    isScored && box("columns", dotsPanel(fills), errorsPanel(fills)),
    !isScored &&
      caption(
        fills
          ? "The fills could not be scored: no column with a hidden cell varies."
          : "To measure the fills, run replay, fit or assign with --hide 0.1 and --report.",
      ),
  );
}

function gapsAnswer({ timeline, fills }) {
  if (timeline.gapShare === 0) return "No cell is missing.";

  const worst = timeline.gappiest.filter((feature) => feature.share > timeline.gapShare + leastExtraGaps);
  const where =
    worst.length > 0
      ? `most of all in ${listed(worst.map((feature) => `${quoted(feature.name)} (${percent(feature.share)})`))}`
      : "evenly over the features";
  return `${percent(timeline.gapShare)} of the cells are missing${fills ? " or hidden" : ""}, ${where}.`;
}

function fillsAnswer({ cells, error, columnMeanError }) {
  return (
    `The fills of ${plural(cells, "hidden cell")} are off by ${errorFigure(error)} standard deviations; ` +
    `column means would be off by ${errorFigure(columnMeanError)}.`
  );
}

function gapsChart(report) {
  const { bands } = report.timeline;
  const rowHeight = Math.min(16, 360 / bands.length);
  const cells = bands.flatMap((band, row) =>
    report.periods.map((period) => ({ period, band, row, share: (band.percents[period.index] ?? 0) / 100 })),
  );
  const named = bands.map((_, row) => row + 0.5).filter((_, row) => row % Math.ceil(12 / rowHeight) === 0);
  const title = ({ band, share, period }) =>
    `${clip(band.first, 40)}${band.last === null ? "" : ` to ${clip(band.last, 40)}`}: ` +
    `${percent(share)} missing\n${period.name}`;
  const longest = Math.min(18, Math.max(...bands.map((band) => band.first.length)));
  const marginLeft = Math.max(timeMargins.marginLeft, 12 + 7.5 * longest);
  return chart("The share of gaps in each feature over time", (width) => ({
    ...timeMargins,
    marginLeft,
    height: rowHeight * bands.length + 44,
    marginTop: 4,
    marginBottom: 40,
    x: timeScale(report),
    y: { domain: [bands.length, 0], axis: null },
    opacity: { type: "identity" },
    marks: [
      timeAxis(report, width, marginLeft),
      Plot.axisY(named, {
        tickFormat: (row) => clip(bands[Math.floor(row)].first, longest),
        tickSize: 0,
        label: null,
        fontSize: 11,
      }),
      Plot.rect(
        cells.filter((cell) => cell.share > 0),
        {
          x1: (cell) => cell.period.start,
          x2: (cell) => cell.period.end,
          y1: "row",
          y2: (cell) => cell.row + 1,
          fill: "var(--accent)",
          fillOpacity: "share",
          shapeRendering: "crispEdges",
        },
      ),
      Plot.frame({ stroke: "var(--line)" }),
      Plot.tip(cells, Plot.pointer({ x: (cell) => cell.period.middle, y: (cell) => cell.row + 0.5, title })),
    ],
  }));
}

function gapsLegend(report) {
  const grouped = report.timeline.bands.length < report.features ? " Each row is a run of neighbouring features." : "";
  return caption("None missing ", span("ramp"), " all missing.", grouped);
}

function dotsPanel({ dots }) {
  const values = dots.map(([hidden]) => hidden).sort((a, b) => a - b);
  const trimmed = Math.floor(values.length * offScaleShare);
  const scale = {
    domain: [Math.min(-2, values[trimmed] ?? 0), Math.max(2, values.at(-1 - trimmed) ?? 0)],
    nice: true,
    clamp: true,
    grid: true,
    ticks: 6,
  };
  const options = (width) => ({
    width: Math.min(width, 400),
    height: Math.min(width, 400),
    margin: 40,
    marginRight: 10,
    marginTop: 24,
    x: { ...scale, label: "Hidden value" },
    y: { ...scale, label: "Filled value" },
    marks: [
      Plot.line(
        scale.domain.map((end) => [end, end]),
        { stroke: "var(--faint)", strokeDasharray: "4 4", strokeWidth: 1 },
      ),
      Plot.dot(dots, { r: 2, fill: "var(--accent)", fillOpacity: 0.45 }),
    ],
  });
  return panel(
    "Hidden against filled",
    chart("Hidden against filled values", options),
    caption(
      `A sample of ${plural(dots.length, "cell")}, in standard deviations from each column’s mean. ` +
        "A perfect fill lies on the line.",
    ),
  );
}

function errorsPanel({ features }) {
  const longest = Math.min(
    longestErrorBar,
    Math.max(...features.flatMap((feature) => [feature.error, feature.columnMeanError])),
  );
  const rows = features.map(({ name, error, columnMeanError }) => [
    element("span", { title: name }, clip(name, 24)),
    bar(error / longest, "var(--accent)", columnMeanError / longest),
    errorFigure(error),
    span("faint", errorFigure(columnMeanError)),
  ]);
  return panel(
    "Error of each feature, the worst first",
    table("error-table", ["Feature", "", "#Fills", "#Means"], rows),
    caption(
      rows.length > rowsInView ? `Scroll for all ${whole(rows.length)}. ` : "",
      "Root mean square error, in the column’s standard deviations. " +
        "The tick is what filling with the column’s mean gives.",
    ),
  );
}
