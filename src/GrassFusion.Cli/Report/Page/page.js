// Lays the page out, and keeps a live one fresh.

// Often enough to feel live, and seldom enough to read a table in between.
const refreshMilliseconds = 5000;
const main = document.querySelector("main");
const connection = span("connection");
const pageParts = [
  summary,
  timeSection,
  clustersSection,
  labelsSection,
  timelineSection,
  geometrySection,
  gapsSection,
  strangestSection,
];
let shownJson = null;
let drawnWidth = null;

function summary(report) {
  const { timeline, fills, labelError } = report;
  const tile = (value, label) => box("tile", element("b", {}, value), label);
  const counted = (count, noun) => tile(whole(count), count === 1 ? noun : `${noun}s`);
  const unplaced = sum(timeline.insufficient) + sum(timeline.rejected);
  return element(
    "header",
    {},
    element(
      "p",
      { className: "product" },
      "GrassFusion report",
      report.model ? ` · model version ${report.model.version}` : "",
      report.isLive && connection,
    ),
    element("h1", {}, report.title === "-" ? "Standard input" : report.title),
    findings(report),
    box(
      "tiles",
      counted(report.records, "record"),
      counted(report.features, "feature"),
      counted(report.model?.clusters ?? 0, "cluster"),
      tile(percent(sum(timeline.outliers) / report.records), "outliers"),
      unplaced > 0 &&
        tile(whole(unplaced), ["insufficient", "rejected"].filter((status) => sum(timeline[status]) > 0).join(" or ")),
      tile(percent(timeline.gapShare), fills ? "missing or hidden" : "cells missing"),
      fills && tile(errorFigure(fills.error), `fill error; column means give ${errorFigure(fills.columnMeanError)}`),
      labelError !== null && tile(percent(labelError), "label error"),
    ),
    report.notes.length > 0 &&
      element(
        "ul",
        { className: "notes" },
        report.notes.map((note) => element("li", {}, note)),
      ),
  );
}

function drawCharts() {
  // All widths are read before any plot is added, so that the page is laid out once.
  const holders = [...main.querySelectorAll(".chart, .strips")].map((holder) => [holder, holder.clientWidth]);
  for (const [holder, width] of holders) holder.draw(width);
  drawnWidth = main.clientWidth;
}

function show(json) {
  const report = JSON.parse(json);
  report.periods = periodsOf(report);
  report.records = sum(report.periods.map((period) => period.records));
  report.look = looks(report.clusters);
  placeSeries(report);

  const [scrolled, focused] = [
    [...main.querySelectorAll(".scrolls")].map((node) => [node.id, node.scrollTop]),
    document.activeElement.id,
  ];
  const top = scrollY;
  document.title = `${report.title} · GrassFusion report`;
  main.replaceChildren(...pageParts.map((part) => part(report)).filter(Boolean));
  drawCharts();
  for (const [id, offset] of scrolled) document.getElementById(id)?.scrollTo(0, offset);
  document.getElementById(focused)?.focus({ preventScroll: true });
  if (shownJson !== null) scrollTo(scrollX, top);
  shownJson = json;
  return report;
}

async function refresh() {
  // Not while nobody looks, nor from under a reader who is dragging or selecting.
  if (!document.hidden && !main.matches(":active") && getSelection().isCollapsed) {
    const json = await fetchData().catch(() => null);
    showConnection(json !== null);
    if (json !== null && json !== shownJson) show(json);
  }
  setTimeout(refresh, refreshMilliseconds);
}

async function fetchData() {
  // A browser refuses to fetch an address with a password in it, and sends the one it remembers.
  const response = await fetch(location.origin + location.pathname);
  return new DOMParser().parseFromString(await response.text(), "text/html").getElementById("data").textContent;
}

function showConnection(isUp) {
  connection.replaceChildren(isUp ? "live" : "the service does not answer; this is its last page");
  connection.classList.toggle("alarming", !isUp);
}

if (show(document.getElementById("data").textContent).isLive) {
  showConnection(true);
  setTimeout(refresh, refreshMilliseconds);
}

addEventListener("resize", () => main.clientWidth !== drawnWidth && drawCharts());
