// Which records are strangest, and which of their features make them so?

// Noise alone stays within this many deviations, and must look flat.
const leastProfileReach = 5;

function strangestSection(report) {
  const question = "Which records are strangest?";
  const records = report.strangest;
  if (records.length === 0) return section("strangest", question, "No record has an outlier score.");

  const rows = records.map((record) => [
    element("b", { title: `${record.id}, record ${whole(report.recordsBefore + record.number)}` }, clip(record.id, 28)),
    span(record.isOutlier ? "alarming" : "", figure(record.score)),
    badge(report, record.cluster),
    profileChart(record.profile),
    box("chips", record.misfits.map(misfitChip)),
  ]);
  return section(
    "strangest",
    question,
    strangestAnswer(report, records.find((record) => record.isOutlier) ?? records[0]),
    table("strange-table", ["Record", "#Score", "Nearest", "Misfit of each feature", "Fits worst"], rows),
    caption(
      "A score is in colour if the model of its time called the record an outlier; " +
        `the last model does so above ${figure(report.model.outlierThreshold)}. `,
      "One tall bar is a wrong value; many are a record of another kind. ",
      "The expected value is what the record’s other values suggest, and σ its uncertainty. " +
        "Outliers that a later model placed are left out.",
    ),
  );
}

function strangestAnswer(report, { id, score, isOutlier, misfits }) {
  const outliers = sum(report.timeline.outliers);
  if (!isOutlier && outliers === 0) return `Even the strangest record, ${quoted(id)}, fits its cluster.`;
  if (!isOutlier) return `${plural(outliers, "record")} raised an alarm. The strangest that are left did not.`;

  const blame = misfits.length > 0 ? `, and fits worst in ${listed(misfits.map((misfit) => quoted(misfit.name)))}` : "";
  return `The strangest outlier, ${quoted(id)}, scores ${figure(score)}${blame}.`;
}

function misfitChip({ name, value, expected, deviations }) {
  const [actual, usual] = figures(value, expected);
  const size = span(
    `kind ${deviations > 0 ? "high" : "low"}`,
    `${deviations > 0 ? "↑" : "↓"} ${figure(Math.abs(deviations), 2)}σ`,
  );
  return element(
    "span",
    { className: "chip", title: name },
    element("b", {}, clip(name, 20)),
    actual,
    span("faint", `expected ${usual}`),
    size,
  );
}

function profileChart(profile) {
  const reach = Math.max(leastProfileReach, ...profile.map(Math.abs));
  const bars = profile.map((misfit, place) => ({ misfit, place })).filter((one) => one.misfit !== null);
  const holder = chart("The misfit of each feature", () => ({
    width: 160,
    height: 30,
    margin: 1,
    x: { domain: [0, profile.length], axis: null },
    y: { domain: [-reach, reach], axis: null },
    marks: [
      Plot.ruleY([0], { stroke: "var(--line)" }),
      Plot.rect(bars, {
        x1: (one) => one.place + 0.1,
        x2: (one) => one.place + 0.9,
        y1: 0,
        y2: "misfit",
        fill: (one) => (one.misfit > 0 ? "var(--alarm)" : "var(--accent)"),
      }),
    ],
  }));
  holder.classList.add("profile");
  return holder;
}
