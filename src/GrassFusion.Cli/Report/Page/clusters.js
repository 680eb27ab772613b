// Which clusters are there?

const markWords = { high: "↑ high", low: "↓ low", wide: "wide", steady: "steady" };

function clustersSection(report) {
  const question = "Which clusters are there?";
  const live = report.clusters.filter((cluster) => cluster.isLive);
  if (live.length === 0) {
    return section(
      "clusters",
      question,
      report.isLive
        ? "None yet. The first model comes when the warm-up ends."
        : "None: the records hold too little to learn from.",
    );
  }

  const most = Math.max(...report.clusters.map((cluster) => cluster.records));
  const rows = report.clusters.map((cluster) => [
    badge(report, cluster.id),
    bar(cluster.records / most, report.look(cluster.id).colour),
    whole(cluster.records),
    percent(cluster.records / report.records),
    `${cluster.rank}`,
    percent(cluster.noiseShare),
    box(
      "chips",
      !cluster.isLive && span("chip ended", eventText(cluster.events.at(-1))),
      cluster.marks.map(markChip),
      cluster.marks.length === 0 && span("faint", "like the whole"),
    ),
  ]);
  return section(
    "clusters",
    question,
    clustersAnswer(report, live),
    table("cluster-table", ["Cluster", "", "#Records", "#Share", "#Rank", "#Noise", "Marked by"], rows),
    caption(
      rows.length > rowsInView ? `Scroll the table for all ${rows.length}. ` : "",
      "Rank is the number of directions in which a cluster’s records vary, " +
        "and noise the share of their variance that lies off those. ",
      "High and low give a feature’s mean here against all records; wide and steady give its standard deviation.",
    ),
  );
}

function clustersAnswer(report, live) {
  const ranks = live.map((cluster) => cluster.rank);
  const [least, most] = [Math.min(...ranks), Math.max(...ranks)];
  const count = report.model.clusters;
  const opening = `${plural(count, "cluster")} of rank ${least === most ? least : `${least} to ${most}`}.`;
  const biggest =
    count > 1 && report.records > 0
      ? ` The largest, cluster ${live[0].id}, has ${percent(live[0].records / report.records)} of the records.`
      : "";
  return opening + biggest + (count > live.length ? ` The page shows the ${live.length} largest.` : "");
}

function markChip({ name, kind, here, overall }) {
  const [own, all] = figures(here, overall).map((text) => (kind === "wide" || kind === "steady" ? `±${text}` : text));
  return element(
    "span",
    { className: "chip", title: name },
    element("b", {}, clip(name, 20)),
    span(`kind ${kind}`, markWords[kind]),
    span("faint", `${own} vs ${all}`),
  );
}
