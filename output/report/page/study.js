// This file lets a reader choose a study's metric, which its figure and its table then follow. It also starts the
// script.

/**
 * @typedef {object} TableContents
 * @property {string} intro
 * @property {string[]} headings
 * @property {HTMLTableRowElement[]} rows
 * @property {string} footnotes
 */

/**
 * Returns the table of a metric: a row for each combination of the axes, and a column for each curve.
 * @param {Study} study
 * @param {Metric} metric
 * @returns {TableContents}
 */
function contentsOf(study, metric) {
  const { label, trouble } = metric.quantity;
  const rows = grouped(dotsOf(study, metric), (dot) => dot.levels.join()).map((dots) => {
    const cells = study.curves.map(() => "");
    for (const { curve, reading } of dots) {
      cells[curve] = reading.t + (reading.b ? ` [${reading.b}]` : "");
    }
    const values = dots[0].levels.map((level, i) => study.axes[i].values[level]);
    return html("tr", {}, ...[...values, ...cells].map((text) => html("td", {}, text)));
  });
  return {
    intro: `Table: ${label}, ${metric.basis}${trouble && `; [mean ${trouble}]`}`,
    headings: [
      ...study.axes.map((axis) => axis.name),
      ...study.curves.map((curve) => (study.hasSeries ? curve.label : label)),
    ],
    rows,
    footnotes: metric.footnotes,
  };
}

/**
 * Returns a figure that the browser draws.
 * @param {Study} study
 * @param {Metric} metric
 * @param {Set<string>} hidden
 */
function chartFigure(study, metric, hidden) {
  let chart = new Chart(study, metric, hidden);
  const plot = html("div", { class: chart.columns > 1 ? "plot wide" : "plot" }, chart.element);
  const redraw = () => {
    const old = chart.element;
    chart = new Chart(study, metric, hidden);
    old.replaceWith(chart.element);
    explorer.reset();
  };
  const hasLegend = study.hasSeries && study.kind !== "heat";
  const keys = (hasLegend ? study.curves : []).map((curve, i) => {
    const swatch = svg(
      "svg",
      { viewBox: "-11 -5 22 10" },
      lineOf(curve, [
        [-10, 0],
        [10, 0],
      ]),
      markerOf(curve, 0, 0, 2.8),
    );
    return filled(curveSwitch(String(i), hidden, redraw), {}, [swatch, curve.label]);
  });
  const hasIntervals = study.kind !== "heat" && study.kind !== "scatter";
  const what = metric.quantity.label + (hasIntervals ? `: ${metric.basis}.` : " at each point.");
  const caption = [what, ...chart.explanations(), study.note, "To save a figure of it:"];
  const figure = html(
    "figure",
    { class: "chart" },
    html("div", { class: "legend", role: "group", "aria-label": "Curves to show" }, ...keys),
    plot,
    html("figcaption", {}, caption.join(" "), commandBox(metric.command)),
  );
  const explorer = new Explorer(plot, () => chart.spots);
  return figure;
}

/**
 * @param {HTMLElement} section
 * @param {Table} table
 */
function setUpStudy(section, table) {
  /** @type {HTMLSelectElement} */
  const select = find(section, "select");
  /** @type {HTMLDetailsElement} */
  const details = find(section, "details.table");
  const isCut = details.hasAttribute("data-cut");
  const [intro, footnotes] = [find(details, "summary"), find(details, ".footnotes small")];
  const headings = table.headings().map((cell) => cell.textContent ?? "");
  /** @type {TableContents} */
  const first = { intro: intro.textContent, headings, rows: table.rows, footnotes: footnotes.textContent };
  /** @type {Set<string>} */
  const hidden = new Set();

  /**
   * @param {Study} study
   * @param {Metric} metric
   */
  function showFigure(study, metric) {
    const isFirst = select.selectedIndex === 0;
    findAll(section, "figure.follows").forEach((figure) => (figure.hidden = !isFirst));
    section.querySelector("figure.chart")?.remove();
    if (!isFirst) {
      details.before(chartFigure(study, metric, hidden));
    }
  }

  /**
   * @param {Study} study
   * @param {Metric} metric
   */
  function showTable(study, metric) {
    const contents = select.selectedIndex === 0 && !isCut ? first : contentsOf(study, metric);
    intro.textContent = contents.intro;
    footnotes.textContent = contents.footnotes;
    table.replace(contents.headings, contents.rows);
  }

  /** @param {...(study: Study, metric: Metric) => void} parts */
  async function show(...parts) {
    const index = select.selectedIndex;
    const metric = await unpackedDataOf(`${section.id}-metric-${index}`);
    // The reader may have chosen another metric in the meantime.
    if (index === select.selectedIndex) {
      parts.forEach((showPart) => showPart(dataOf(`${section.id}-layout`), metric));
    }
  }

  select.addEventListener("change", () => show(showFigure, showTable));
  phone.addEventListener("change", () => section.querySelector("figure.chart") && show(showFigure));
  if (isCut) {
    // The page holds only the first rows of a long table, and a sorted part would pass for the sorted whole.
    details.addEventListener("toggle", () => show(showTable), { once: true });
  }
}

function start() {
  document.documentElement.classList.add("scripted");
  setUpCommands();
  findAll(document, "figure").forEach(setUpFigure);
  for (const element of findAll(document, "table")) {
    const table = new Table(element);
    const section = element.closest("section.study");
    if (section) {
      setUpStudy(section, table);
    }
  }
}

start();
