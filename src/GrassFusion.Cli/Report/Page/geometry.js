// How far apart are the subspaces?

// The step that the reader chose, which a live page keeps. Null follows the last one.
let chosenStep = null;

// With more clusters than this, a reader looks for families and not for an id.
const mostOrderedById = 12;

// The pixels that a cell needs to hold its angle as text.
const leastLabelledSide = 28;

function geometrySection(report) {
  const question = "How far apart are the subspaces?";
  if (!report.geometry) return section("geometry", question, "There are none.");

  const { pairs, disk } = report.geometry;
  return section(
    "geometry",
    question,
    anglesAnswer(pairs),
    box("columns", disk && diskPanel(report, disk), pairs.length > 0 && anglesPanel(pairs)),
  );
}

function anglesAnswer(pairs) {
  if (pairs.length === 0) return "There is only one.";
  const nearest = largest(pairs, (pair) => -pair.typical);
  if (pairs.length === 1) return `The two are ${degrees(nearest.typical)} apart, of at most 90°.`;
  return (
    `Most pairs are about ${degrees(median(pairs.map((pair) => pair.typical)))} apart, of at most 90°. ` +
    `The nearest are ${nearest.first} and ${nearest.second}, at ${degrees(nearest.typical)}.`
  );
}

function diskPanel(report, disk) {
  const last = disk.steps.length - 1;
  const slider = element("input", {
    id: "step",
    type: "range",
    min: 0,
    max: last,
    value: Math.min(chosenStep ?? last, last),
  });
  const shown = element("output", {});
  const picture = chart("Proxies and subspaces on the Poincaré disk", (width) =>
    diskOptions(report, disk, slider.valueAsNumber, Math.min(width, 480)),
  );
  const showStep = () => shown.replaceChildren(`${slider.value} of ${last}`);
  slider.addEventListener("input", () => {
    chosenStep = slider.valueAsNumber;
    showStep();
    picture.draw();
  });
  showStep();
  const which =
    report.model.clusters > disk.subspaces.length ? ` of the ${disk.subspaces.length} largest clusters` : "";
  return panel(
    "GrassFusion on the Poincaré disk",
    picture,
    element("label", { className: "slider" }, "Fusion step", slider, shown),
    caption(
      `Each small mark is the proxy of one of ${disk.proxies.length} sampled records${which}: ` +
        `a subspace of rank ${disk.rank} that holds a completion of it. `,
      "Fusion starts each from records like its own and draws them together, without being told the clusters. " +
        "Numbered rings are the clusters’ subspaces. ",
      "Hyperbolic distances follow geodesic ones; the faint circles are equally far apart.",
    ),
  );
}

function diskOptions(report, disk, step, size) {
  const pointsOf = (ids, first) =>
    ids.map((id, index) => ({
      id,
      x: disk.steps[step][2 * (first + index)],
      y: disk.steps[step][2 * (first + index) + 1],
      ...report.look(id),
    }));
  const [proxies, subspaces] = [pointsOf(disk.proxies, 0), pointsOf(disk.subspaces, disk.proxies.length)];
  const margin = 6;
  const circle = (radius, style) => Plot.dot([0], { x: 0, y: 0, r: radius * (size / 2 - margin), ...style });
  const scale = { domain: [-1, 1], axis: null };
  return {
    width: size,
    height: size,
    margin,
    x: scale,
    y: scale,
    marks: [
      circle(1, { fill: "var(--page)", stroke: "var(--faint)", strokeWidth: 1 }),
      [1, 2, 3, 4].map((distance) => circle(Math.tanh(distance / 2), { stroke: "var(--line)", strokeWidth: 1 })),
      Plot.dot(proxies, {
        x: "x",
        y: "y",
        r: 3.6,
        fill: "colour",
        symbol: "symbol",
        fillOpacity: 0.85,
        className: "proxies",
      }),
      Plot.dot(subspaces, {
        x: "x",
        y: "y",
        r: 10,
        stroke: "colour",
        strokeWidth: 2.5,
        fill: "var(--card)",
        fillOpacity: 0.8,
      }),
      Plot.text(subspaces, { x: "x", y: "y", text: (point) => `${point.id}`, fontWeight: 700 }),
      Plot.tip(
        proxies,
        Plot.pointer({ x: "x", y: "y", maxRadius: 12, title: (point) => `A record of cluster ${point.id}` }),
      ),
    ],
  };
}

/** Few clusters go by id. Many are chained from nearest to nearest, so that families show as blocks. */
function orderOf(cells) {
  const ids = [...new Set(cells.map((cell) => cell.first))].sort((a, b) => a - b);
  if (ids.length <= mostOrderedById) return ids;

  const chain = [largest(cells, (cell) => cell.typical).first];
  while (chain.length < ids.length) {
    const next = cells.filter((cell) => cell.first === chain.at(-1) && !chain.includes(cell.second));
    chain.push(largest(next, (cell) => -cell.typical).second);
  }
  return chain;
}

function anglesPanel(pairs) {
  const cells = pairs.flatMap((pair) => [pair, { ...pair, first: pair.second, second: pair.first }]);
  const ids = orderOf(cells);
  const title = (cell) =>
    `Clusters ${cell.second} and ${cell.first}: ` +
    `${degrees(cell.typical)}\nPrincipal angles from ${degrees(cell.least)} to ${degrees(cell.most)}`;
  const place = { x: "first", y: "second" };
  const options = (width) => {
    const size = Math.min(width, 512, 32 + 96 * ids.length);
    const side = (size - 32) / ids.length;
    const scale = {
      type: "band",
      domain: ids,
      padding: 0.06,
      round: false,
      label: null,
      tickSize: 0,
      tickFormat: (id) => `${id}`,
    };
    return {
      width: size,
      height: size,
      margin: 0,
      marginLeft: 32,
      marginTop: 32,
      style: { fontSize: `${Math.min(12, side * 0.8)}px` },
      x: { ...scale, axis: "top", tickRotate: side < 18 ? -90 : 0 },
      y: scale,
      opacity: { type: "identity" },
      marks: [
        Plot.cell(cells, {
          ...place,
          fill: "var(--accent)",
          fillOpacity: (cell) => 0.05 + (side < leastLabelledSide ? 0.95 : 0.7) * (1 - cell.typical / 90),
          rx: side / 16,
        }),
        Plot.text(side < leastLabelledSide ? [] : cells, { ...place, text: (cell) => degrees(cell.typical) }),
        Plot.tip(cells, Plot.pointer({ ...place, title, fontSize: 12 })),
      ],
    };
  };
  return panel(
    "Angles between the clusters",
    chart("Angles between the clusters' subspaces", options),
    caption(
      "The root mean square of the principal angles, in standardised units. Stronger colour is nearer: " +
        "0° is the same subspace, and 90° shares nothing.",
    ),
  );
}
