// What was found, in the plain sentences that open the page.

function findings(report) {
  const parts = [scopeFinding, outliersFinding, clustersFinding, gapsFinding, labelsFinding];
  const sentences = parts.map((part) => part(report)).filter(Boolean);
  return element(
    "ul",
    { id: "findings" },
    sentences.map((sentence) => element("li", {}, sentence)),
  );
}

function scopeFinding(report) {
  const restart = report.isRestarted ? " The service’s features changed, and the page starts from there." : "";
  if (report.records === 0) return `No record has been answered.${restart}`;

  const { units, model } = report;
  const from = units?.count > 1 ? ` from ${units.isCountCapped ? "at least " : ""}${whole(units.count)} units` : "";
  const hasSpan = report.isTimed && units.count === report.series.length;
  const starts = hasSpan ? report.series.flatMap(({ stretches }) => stretches.map(({ start }) => start)) : [];
  const ends = starts.length > 0 ? [Math.min(...starts), Math.max(...starts)] : [];
  const days = new Set(ends.map((end) => dateText(end).slice(0, 10)));
  const when = days.size > 0 ? `, ${days.size > 1 ? "between" : "on"} ${[...days].join(" and ")}` : "";
  const order = model && !model.isOrdered ? " Their order was not used: each record was judged alone." : "";
  const size = `${plural(report.records, "record")} of ${plural(report.features, "feature")}`;
  return `${size}${from}${when}.${order}${restart}`;
}

function eventLink(report, event) {
  return button(`finding-${event.key}`, () => showEvent(report, event), "Show it.", { className: "link" });
}

function clustersFinding(report) {
  const live = report.clusters.filter((cluster) => cluster.isLive);
  if (report.records === 0 || live.length === 0) return null;

  const count = report.model.clusters;
  const kinds = report.model.isOrdered ? `${count} regimes, or clusters` : `${count} clusters`;
  const share = percent(live[0].records / report.records);
  const opening = `The model has ${count === 1 ? "one cluster" : `${kinds}; the largest has ${share} of the records`}.`;
  const births = report.allEvents.filter((event) => event.kind === "birth");
  const sizeOf = (event) => live.find((cluster) => cluster.id === event.cluster)?.records ?? 0;
  const told = births.filter((event) => sizeOf(event) > 0);
  const adoption = report.allEvents.findLast((event) => event.kind === "adopted");
  const events = [told.length > 0 && largest(told, sizeOf), adoption].filter(Boolean);
  const tell = (event) => [` ${eventPhrase(report, event)}.${suspectsSentence(event)} `, eventLink(report, event)];
  return [opening, ...events.flatMap(tell)];
}

function outliersFinding(report) {
  const outliers = sum(report.timeline.outliers);
  if (sum(report.timeline.assigned) + outliers === 0) return null;
  if (outliers === 0) return "No record is an outlier.";

  const count = `${plural(outliers, "record")} (${percent(outliers / report.records)})`;
  const opening = `${count} ${outliers === 1 ? "is an outlier" : "are outliers"}`;
  const event = report.allEvents.find(isEpisode);
  if (!event) {
    const strangest = report.strangest.find((record) => record.isOutlier);
    return `${opening}. ${strangest ? strangestAnswer(report, strangest) : ""}`;
  }

  const { episodes, mostBlamed } = report.events;
  const isNews = mostBlamed && mostBlamed.name !== event.suspects[0] && mostBlamed.records > event.records;
  return [
    episodes > 1
      ? `${opening}, in ${plural(episodes, "episode")}. The largest has ${eventPhrase(report, event)}.`
      : `${opening}, in one episode ${eventPlace(report, event)}.`,
    `${suspectsSentence(event)} `,
    eventLink(report, event),
    isNews ? ` Over all episodes, ${quoted(mostBlamed.name)} is blamed most.` : "",
  ];
}

function gapsFinding(report) {
  const isScored = report.fills !== null && report.fills.error !== null;
  return report.timeline.gapShare !== null && gapsAnswer(report) + (isScored ? ` ${fillsAnswer(report.fills)}` : "");
}

function labelsFinding({ labels, labelError }) {
  const share = percent(labelError);
  return labels && `Going by ${quoted(labels.column)}, ${share} of the labelled records are in the wrong cluster.`;
}
