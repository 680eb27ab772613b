// What the sections are made of. Text reaches the page only through append(), so it is never read as markup.

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child !== null && child !== false));
  return node;
}

const box = (className, ...children) => element("div", { className }, ...children);
const span = (className, ...children) => element("span", { className }, ...children);
const caption = (...children) => element("p", { className: "caption" }, ...children);
const panel = (title, ...children) => box("panel", element("h3", {}, title), ...children);

function section(id, question, answer, ...children) {
  return element(
    "section",
    { id },
    element("h2", {}, question),
    element("p", { className: "answer" }, answer),
    ...children,
  );
}

// About as many as a table shows before it scrolls.
const rowsInView = 14;

/** A heading that starts with # is that of a column of numbers. */
function table(id, headings, rows) {
  const cell = (tag, content, column) =>
    element(tag, { className: headings[column].startsWith("#") ? "number" : "" }, content);
  const head = element(
    "thead",
    {},
    element(
      "tr",
      {},
      headings.map((heading, column) => cell("th", heading.replace("#", ""), column)),
    ),
  );
  const body = element(
    "tbody",
    {},
    rows.map((row) =>
      element(
        "tr",
        {},
        row.map((content, column) => cell("td", content, column)),
      ),
    ),
  );
  return element("div", { id, className: "scrolls", tabIndex: 0 }, element("table", {}, head, body));
}

/** A bar of the given share of its cell, with a tick at another share if that is given. */
function bar(share, colour, tick) {
  const part = (className, style) => element("span", { className, style });
  const place = (value) => `${100 * Math.min(1, value || 0)}%`;
  return span(
    "bar",
    part("length", `width:${place(share)};background:${colour}`),
    tick !== undefined && part("tick", `left:${place(tick)}`),
  );
}

// A hidden frame has no width, and a plot needs more than its margins.
const narrowestPlot = 260;

/** Filled in once the page is laid out, since a plot is drawn for its width. */
function chart(label, options) {
  const holder = box("chart");
  holder.draw = (room = holder.clientWidth) => {
    const width = Math.max(room, narrowestPlot);
    holder.replaceChildren(Plot.plot({ width, ariaLabel: label, className: "plot", ...options(width) }));
  };
  return holder;
}

/** Colour is never the only cue: each colour has a shape, and every cluster is named by its id. */
const shapes = [
  ["circle", "●"],
  ["square", "■"],
  ["triangle", "▲"],
  ["diamond", "◆"],
  ["star", "★"],
  ["cross", "✚"],
  ["wye", "Y"],
];

/** The colour and shape of each cluster. Only the largest have their own, and keep them while they stay among those. */
function looks(clusters) {
  const ids = clusters
    .slice(0, shapes.length)
    .sort((a, b) => b.isLive - a.isLive || a.id - b.id)
    .map((cluster) => cluster.id);
  return (id) => {
    const place = ids.indexOf(id);
    return place < 0
      ? { colour: "var(--other)", symbol: "circle", glyph: "" }
      : { colour: `var(--cluster${place})`, symbol: shapes[place][0], glyph: shapes[place][1] };
  };
}

function badge(report, id) {
  const { colour, glyph } = report.look(id);
  return span("badge", element("span", { style: `color:${colour}`, ariaHidden: "true" }, glyph), `${id}`);
}
