// How do the clusters match the labels?

// More columns than this would scroll out of sight. The rest are summed.
const mostLabelColumns = 16;

function labelsSection(report) {
  if (!report.labels) return null;

  const { commonest, count } = report.labels;
  const recordsIn = (label, id) => label.clusters.find(({ cluster }) => cluster === id)?.records ?? 0;
  const totalOf = (id) => sum(commonest.map((label) => recordsIn(label, id)));
  const all = [...new Set(commonest.flatMap((label) => label.clusters.map(({ cluster }) => cluster)))];

  // Each cluster stands by its commonest label, so that a good match is a diagonal.
  const rowOf = (id) => commonest.indexOf(largest(commonest, (label) => recordsIn(label, id)));
  const ids = all.sort((a, b) => totalOf(b) - totalOf(a)).slice(0, mostLabelColumns);
  ids.sort((a, b) => rowOf(a) - rowOf(b));
  const restOf = (label) => label.records - sum(ids.map((id) => recordsIn(label, id)));
  const hasRest = commonest.some((label) => restOf(label) > 0);
  const rows = commonest.map((label) => {
    const cell = (records) => {
      const style = `--share:${Math.round((55 * records) / label.records)}%`;
      const title = percent(records / label.records);
      return element("span", { className: "count", style, title }, records > 0 ? whole(records) : "·");
    };
    const counts = [...ids.map((id) => recordsIn(label, id)), ...(hasRest ? [restOf(label)] : [])];
    return [element("b", { title: label.label }, clip(label.label, 24)), whole(label.records), ...counts.map(cell)];
  });
  const headings = ["Label", "#Records", ...ids.map((id) => `#${id}`), ...(hasRest ? ["#Other or none"] : [])];
  return section(
    "labels",
    "How do the clusters match the labels?",
    `${percent(report.labelError)} of the labelled records lie outside the best one-to-one matching.`,
    table("label-table", headings, rows),
    caption(
      count > commonest.length && `The ${commonest.length} commonest of ${whole(count)} labels. `,
      "Each column is a cluster, and stronger colour is more of the label. Outliers count with their nearest cluster.",
    ),
  );
}
