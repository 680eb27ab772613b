// What the reader chose in the section on time, which a live page keeps, and the ways to zoom.

/** A domain of null is the whole stream, and a unit of null that of the largest episode. */
const chosen = { domain: null, unit: null, event: null, allCurves: false };

// In pixels. Less is a click.
const shortestDrag = 8;

// A view holds at least this many stretches.
const fewestInView = 8;

const domainOf = (report) => chosen.domain ?? report.whole;

function choose(change) {
  Object.assign(chosen, change);
  const focused = document.activeElement.id;
  for (const holder of document.querySelectorAll("#time .strips")) holder.draw();
  document.getElementById(focused)?.focus({ preventScroll: true });
}

/** The nearest domain that lies in the stream and is not too short. */
function bounded(report, [from, to]) {
  const [start, end] = report.whole;
  const length = Math.max(to - from, fewestInView * Math.min(...report.series.map((series) => series.step)));
  const left = Math.max(start, Math.min((from + to - length) / 2, end - length));
  return length >= end - start ? null : [left, left + length];
}

/** Filled in once the page is laid out, and again at each choice. */
function strips(content) {
  const holder = box("strips");
  holder.draw = (room = holder.clientWidth) =>
    holder.replaceChildren(...content(Math.max(room, narrowestPlot)).flat().filter(Boolean));
  return holder;
}

const button = (id, onclick, content, more) => element("button", { id, type: "button", onclick, ...more }, content);

function zoomBar(report) {
  const [from, to] = domainOf(report);
  const moved = (start, end) => () =>
    choose({ domain: bounded(report, [from + start * (to - from), from + end * (to - from)]) });
  const disabled = chosen.domain === null;
  const records = `Records ${whole(Math.ceil(from))} to ${whole(Math.ceil(to) - 1)}`;
  return box(
    "zoom",
    button("zoom-in", moved(0.25, 0.75), "+", { ariaLabel: "Zoom in" }),
    button("zoom-out", moved(-0.5, 1.5), "−", { ariaLabel: "Zoom out", disabled }),
    button("earlier", moved(-0.5, 0.5), "←", { ariaLabel: "Earlier", disabled }),
    button("later", moved(0.5, 1.5), "→", { ariaLabel: "Later", disabled }),
    button("zoom-whole", () => choose({ domain: null }), "Whole", { disabled }),
    element("span", { className: "faint range" }, report.isTimed ? `${dateText(from)} to ${dateText(to)}` : records),
  );
}

/** Dragging across the holder's strips zooms to what was crossed. */
function zoomable(report, holder) {
  const brush = box("brush");
  const xOf = ({ clientX }) =>
    Math.max(gutter, Math.min(holder.clientWidth, clientX - holder.getBoundingClientRect().left));
  let start = null;
  const end = () => {
    start = null;
    brush.remove();
  };
  holder.addEventListener("pointerdown", (event) => {
    start = event.button === 0 && event.target.closest(".strip") ? xOf(event) : null;
  });
  holder.addEventListener("pointermove", (event) => {
    if (start === null || (!brush.isConnected && Math.abs(xOf(event) - start) < shortestDrag)) return;
    holder.setPointerCapture(event.pointerId);
    brush.style = `left:${Math.min(start, xOf(event))}px;width:${Math.abs(xOf(event) - start)}px`;
    holder.append(brush);
  });
  holder.addEventListener("pointerup", (event) => {
    const { domain, perPixel } = scaleOf(domainOf(report), holder.clientWidth);
    const crossed = brush.isConnected && [start, xOf(event)].map((x) => domain[0] + (x - gutter) * perPixel);
    end();
    if (crossed)
      choose({
        domain: bounded(
          report,
          crossed.sort((a, b) => a - b),
        ),
      });
  });
  holder.addEventListener("pointercancel", end);
  holder.addEventListener("pointerleave", end);
  return holder;
}
