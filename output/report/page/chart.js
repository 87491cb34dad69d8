// A chart is the figure of a metric that the reader has chosen. The page has no room for an image of every metric, so
// the browser draws it. sweep has already decided all that does not depend on the metric: the kind of figure, the
// curves' looks, and the places and ticks of the parameters.

/**
 * @typedef {object} Dot A row of a study, with its reading.
 * @property {number} curve
 * @property {number} point
 * @property {number[]} levels
 * @property {Reading} reading
 *
 * @typedef {{title: string, x: Axis, axisIndex: number, dots: Dot[]}} Panel
 * @typedef {{left: number, top: number, width: number, height: number}} Frame
 * @typedef {{low: number, high: number}} Span
 */

// Lengths are in the chart's own units, which are about a pixel each.
const panelWidth = 336;
const panelHeight = 230;
const listLineHeight = 14;
const letterWidth = 6;
const mostPanels = 12;
const heatColors = {
  plain: ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"],
  ratio: ["#2166ac", "#92c5de", "#f2f2f2", "#f4a582", "#b2182b"],
};

/**
 * @param {Study} study
 * @param {Metric} metric
 * @returns {Dot[]}
 */
function dotsOf(study, metric) {
  return study.rows.map(([curve, point, ...levels], row) => ({ curve, point, levels, reading: metric.readings[row] }));
}

/**
 * Returns the span of some numbers, with a margin. It has some width even if all are equal.
 * @param {number[]} numbers
 * @param {number} margin A share of the width.
 * @returns {Span}
 */
function spanOf(numbers, margin) {
  const low = numbers.reduce((a, b) => Math.min(a, b), numbers[0] ?? 0);
  const high = numbers.reduce((a, b) => Math.max(a, b), numbers[0] ?? 0);
  const extra = high > low ? margin * (high - low) : Math.max(0.05 * Math.abs(low), 1e-3);
  return { low: low - extra, high: high + extra };
}

/**
 * @param {Span} span
 * @param {number} value
 */
const placeIn = (span, value) => (value - span.low) / (span.high - span.low);

/**
 * Returns a few ticks at multiples of 1, 2 or 5.
 * @param {Span} span
 * @param {number} most
 * @returns {Axis["ticks"]}
 */
function roundTicks(span, most) {
  const leastStep = (span.high - span.low) / most;
  const power = 10 ** Math.floor(Math.log10(leastStep));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= leastStep) ?? 10);
  const values = Array.from({ length: most + 1 }, (_, i) => (Math.ceil(span.low / step) + i) * step);
  /** @param {number} value */
  const labelOf = (value) => {
    const round = Number(value.toPrecision(13));
    return String(round).length > 7 && round.toExponential().length < 7 ? round.toExponential() : String(round);
  };
  return values.filter((value) => value <= span.high).map((value) => [placeIn(span, value), labelOf(value)]);
}

/**
 * @param {string[]} stops Colours as #rrggbb.
 * @param {number} place From 0 to 1.
 */
function colorAt(stops, place) {
  const scaled = Math.min(Math.max(place, 0), 0.9999) * (stops.length - 1);
  const [from, to] = stops.slice(Math.floor(scaled));
  const channels = [1, 3, 5].map((digit) => {
    const [a, b] = [from, to].map((color) => parseInt(color.slice(digit, digit + 2), 16));
    return Math.round(a + (scaled % 1) * (b - a));
  });
  return `rgb(${channels.join(" ")})`;
}

/**
 * Shortens a text in the middle, so that it fits a length.
 * @param {string} text
 * @param {number} length
 */
function fitted(text, length) {
  const letters = [...text];
  const half = Math.floor(length / letterWidth / 2);
  return letters.length <= 2 * half + 1 ? text : `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
}

/**
 * @param {Curve} curve
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
function markerOf(curve, x, y, radius) {
  const paint = curve.isHollow ? { fill: "none", stroke: curve.color } : { fill: curve.color, stroke: "none" };
  return svg("path", {
    d: curve.marker,
    transform: `translate(${x} ${y}) scale(${radius})`,
    "stroke-width": 0.4,
    ...paint,
  });
}

/**
 * @param {Curve} curve
 * @param {number[][]} points
 */
function lineOf(curve, points) {
  const look = { fill: "none", stroke: curve.color, "stroke-width": 1.3, "stroke-dasharray": curve.dashes };
  return svg("polyline", { points: points.join(" "), ...look });
}

class Chart {
  /**
   * @param {Study} study
   * @param {Metric} metric
   * @param {Set<string>} hidden The indices of the hidden curves.
   */
  constructor(study, metric, hidden) {
    this.study = study;
    this.metric = metric;
    this.hidden = hidden;
    /** @type {Spot[]} */
    this.spots = [];
    this.dots = dotsOf(study, metric).filter((dot) => dot.reading.y !== undefined || dot.reading.f);
    const hasIntervals = study.kind !== "heat" && study.kind !== "scatter";
    const values = this.dots.flatMap(({ reading }) => (hasIntervals && reading.i) || (reading.y ?? []));
    this.span = spanOf(values, study.kind === "heat" ? 0 : 0.05);
    // A point with no value gets a cross, on a strip that lies outside the scale.
    this.stripWidth = study.kind !== "heat" && this.dots.some((dot) => dot.reading.y === undefined) ? 12 : 0;

    const panels = this.panels();
    const isPhone = phone.matches;
    this.columns = isPhone ? 1 : panels.length === 4 ? 2 : Math.max(1, Math.min(panels.length, 3));
    const rowHeight = study.kind === "list" ? study.axes[0].values.length * listLineHeight + 60 : panelHeight;
    const barHeight = study.kind === "heat" ? 50 : 0;
    this.width = this.columns * panelWidth;
    this.height = Math.ceil(panels.length / this.columns) * rowHeight + barHeight;
    this.element = svg("svg", {
      viewBox: `0 0 ${this.width} ${this.height}`,
      role: "img",
      "aria-label": metric.quantity.label,
    });
    panels.forEach((panel, i) => {
      const cell = { left: (i % this.columns) * panelWidth, top: Math.floor(i / this.columns) * rowHeight };
      this.drawPanel(panel, { ...cell, width: panelWidth, height: rowHeight });
    });
    if (barHeight) {
      this.drawColorBar({ left: this.width / 2 - 120, top: this.height - barHeight + 6, width: 240, height: 10 });
    }
  }

  /** @returns {Panel[]} */
  panels() {
    const { kind, axes, curves, hasSeries } = this.study;
    if (axes.length === 0) {
      const places = curves.map((_, i) => (i + 0.5) / curves.length);
      /** @type {Axis} */
      const x = {
        name: "",
        label: "",
        values: [],
        titles: [],
        places,
        ticks: curves.map((c, i) => [places[i], c.label]),
      };
      return [{ title: "", x, axisIndex: -1, dots: this.dots }];
    }
    if (kind === "scatter") {
      return axes.slice(0, mostPanels).map((x, axisIndex) => ({ title: "", x, axisIndex, dots: this.dots }));
    }
    /** @param {Dot} dot */
    const titleOf = (dot) =>
      kind === "heat"
        ? hasSeries
          ? curves[dot.curve].label
          : ""
        : dot.levels
            .slice(1)
            .map((level, i) => axes[1 + i].titles[level])
            .join(", ");
    const groups = grouped(this.dots, (dot) => (kind === "heat" ? dot.curve : dot.levels.slice(1).join()));
    return groups.map((dots) => ({ title: titleOf(dots[0]), x: axes[0], axisIndex: 0, dots }));
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {"start" | "middle" | "end"} anchor
   */
  write(text, x, y, anchor, degrees = 0) {
    this.element.append(
      svg("text", { transform: `translate(${x} ${y}) rotate(${degrees})`, "text-anchor": anchor }, text),
    );
  }

  /**
   * @param {Panel} panel
   * @param {Frame} cell The room for the panel and its labels.
   */
  drawPanel(panel, cell) {
    const { kind, axes } = this.study;
    const values = { label: this.metric.quantity.label, ticks: roundTicks(this.span, kind === "list" ? 4 : 6) };
    const across = kind === "list" ? values : panel.x;
    const upward = kind === "list" ? panel.x : kind === "heat" ? axes[1] : values;
    const frame = this.drawAxes(cell, across, upward);
    this.write(fitted(panel.title, frame.width), frame.left + frame.width / 2, cell.top + 14, "middle");
    if (kind === "heat") {
      this.drawCells(panel, frame);
      return;
    }
    for (const dots of grouped(panel.dots, (dot) => dot.curve)) {
      if (!this.hidden.has(String(dots[0].curve))) {
        this.drawCurve(panel, dots, frame);
      }
    }
  }

  /**
   * Draws two axes into a cell, and returns the frame of the scales.
   * @param {Frame} cell
   * @param {{label: string, ticks: Axis["ticks"]}} across
   * @param {{label: string, ticks: Axis["ticks"]}} upward
   * @returns {Frame}
   */
  drawAxes(cell, across, upward) {
    /** @type {(ticks: Axis["ticks"], most: number) => number} */
    const widest = (ticks, most) => Math.min(most, letterWidth * Math.max(1, ...ticks.map(([, text]) => text.length)));
    const isList = this.study.kind === "list";
    const [sideStrip, lowStrip] = isList ? [this.stripWidth, 0] : [0, this.stripWidth];
    const left = cell.left + 26 + widest(upward.ticks, 130);
    const right = cell.left + cell.width - 14;
    const isSlanted = (widest(across.ticks, 90) + 2) * across.ticks.length > right - left;
    const top = cell.top + 20;
    const bottom = cell.top + cell.height - (isSlanted ? 30 + 0.6 * widest(across.ticks, 90) : 36);
    const frame = { left: left + sideStrip, top, width: right - left - sideStrip, height: bottom - lowStrip - top };

    const strip = isList
      ? { x: left, y: top, width: sideStrip, height: frame.height }
      : { x: left, y: bottom - lowStrip, width: frame.width, height: lowStrip };
    this.element.append(svg("rect", { ...strip, fill: "#eee" }));
    for (const [place, label] of upward.ticks) {
      const y = top + (1 - place) * frame.height;
      this.element.append(svg("path", { class: "grid", d: `M${left - 3} ${y}H${right}` }));
      this.write(fitted(label, 130), left - 5, y + 3.5, "end");
    }
    for (const [place, label] of across.ticks) {
      const x = frame.left + place * frame.width;
      this.element.append(svg("path", { class: "axis", d: `M${x} ${bottom}v4` }));
      this.write(fitted(label, 90), x, bottom + 14, isSlanted ? "end" : "middle", isSlanted ? -36 : 0);
    }
    this.element.append(svg("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }));
    this.write(fitted(across.label, right - left), (left + right) / 2, cell.top + cell.height - 6, "middle");
    this.write(fitted(upward.label, cell.height), cell.left + 12, cell.top + cell.height / 2 - 6, "middle", -90);
    return frame;
  }

  /**
   * @param {Panel} panel
   * @param {Dot[]} dots Those of one curve.
   * @param {Frame} frame
   */
  drawCurve(panel, dots, frame) {
    const { kind, curves } = this.study;
    const curve = curves[dots[0].curve];
    // On an axis of names, each curve has its own place within a slot.
    const slots = panel.x.places.length;
    const shift =
      kind === "points" && panel.axisIndex >= 0 ? (0.6 * ((dots[0].curve + 0.5) / curves.length - 0.5)) / slots : 0;
    /** @param {Dot} dot */
    const placeOf = (dot) => panel.x.places[panel.axisIndex < 0 ? dot.curve : dot.levels[panel.axisIndex]] + shift;
    /** @type {(dot: Dot, value?: number) => number[]} */
    const at = (dot, value = dot.reading.y) => {
      const length = kind === "list" ? frame.width : frame.height;
      const along = value === undefined ? -this.stripWidth / 2 / length : placeIn(this.span, value);
      const [x, y] = kind === "list" ? [along, placeOf(dot)] : [placeOf(dot), along];
      return [frame.left + x * frame.width, frame.top + (1 - y) * frame.height];
    };
    dots.sort((a, b) => (kind === "list" ? -1 : 1) * (placeOf(a) - placeOf(b)));

    // A line stops at a point with no value, since it would suggest one.
    let gaps = 0;
    const stretches = grouped(dots, (dot) => (dot.reading.y === undefined ? -++gaps : gaps));
    for (const stretch of stretches.filter(([first]) => first.reading.y !== undefined)) {
      const [lows, highs] = [0, 1].map((end) => stretch.map((dot) => at(dot, dot.reading.i?.[end])));
      if (kind === "line" && stretch.length > 1) {
        const band = svg("polygon", {
          points: [...lows, ...highs.reverse()].join(" "),
          fill: curve.color,
          opacity: 0.22,
        });
        this.element.append(
          band,
          lineOf(
            curve,
            stretch.map((dot) => at(dot)),
          ),
        );
      } else if (kind !== "scatter") {
        stretch.forEach((_, i) => this.element.append(lineOf({ ...curve, dashes: "" }, [lows[i], highs[i]])));
      }
    }
    const markers = svg("g", { "fill-opacity": kind === "scatter" ? 0.45 : 1 });
    this.element.append(markers);
    for (const dot of dots) {
      const [x, y] = at(dot);
      markers.append(markerOf(curve, x, y, kind === "scatter" || (kind === "line" && dots.length > 25) ? 1.6 : 2.6));
      this.addSpot(dot, x, y);
    }
  }

  /** Returns the span that the colours of a heat map cover. For a ratio, it is centred on 1. */
  colorSpan() {
    const reach = Math.max(Math.abs(this.span.low - 1), Math.abs(this.span.high - 1));
    return this.metric.isRatio ? { low: 1 - reach, high: 1 + reach } : this.span;
  }

  /** @param {number} value */
  colorOf(value) {
    return colorAt(this.metric.isRatio ? heatColors.ratio : heatColors.plain, placeIn(this.colorSpan(), value));
  }

  /**
   * @param {Panel} panel
   * @param {Frame} frame
   */
  drawCells(panel, frame) {
    const [across, upward] = this.study.axes;
    const [width, height] = [frame.width / across.places.length, frame.height / upward.places.length];
    const cells = panel.dots.map((dot) => ({
      dot,
      x: frame.left + across.places[dot.levels[0]] * frame.width,
      y: frame.top + (1 - upward.places[dot.levels[1]]) * frame.height,
    }));
    cells.sort((a, b) => b.y - a.y || a.x - b.x);
    for (const { dot, x, y } of cells) {
      const fill = dot.reading.y === undefined ? "#fff" : this.colorOf(dot.reading.y);
      this.element.append(svg("rect", { class: "cell", x: x - width / 2, y: y - height / 2, width, height, fill }));
    }
    cells.forEach(({ dot, x, y }) => this.addSpot(dot, x, y));
  }

  /** @param {Frame} frame */
  drawColorBar(frame) {
    const strips = 60;
    const width = frame.width / strips;
    for (let i = 0; i < strips; i++) {
      const fill = this.colorOf(this.span.low + ((i + 0.5) / strips) * (this.span.high - this.span.low));
      this.element.append(
        svg("rect", { class: "cell", x: frame.left + i * width, y: frame.top, width, height: frame.height, fill }),
      );
    }
    for (const [place, label] of roundTicks(this.span, 5)) {
      this.write(label, frame.left + place * frame.width, frame.top + 22, "middle");
    }
    this.write(fitted(this.metric.quantity.label, panelWidth), frame.left + frame.width / 2, frame.top + 38, "middle");
  }

  /**
   * Makes a dot one that a reader can point at, and marks its failed runs and its trouble as sweep's own figures do.
   * @param {Dot} dot
   * @param {number} x
   * @param {number} y
   */
  addSpot(dot, x, y) {
    const { axes, curves } = this.study;
    const { reading, point } = dot;
    if (reading.f) {
      const shape = reading.y === undefined ? "m-4.5 -4.5l9 9m0 -9l-9 9" : "m-5 -5h10v10h-10z";
      this.element.append(svg("path", { class: "failed", d: `M${x} ${y}${shape}` }));
    }
    if (reading.b && this.study.kind !== "heat") {
      this.element.append(svg("circle", { class: "trouble", cx: x, cy: y, r: 4.8 }));
    }
    for (const { shape } of reading.o ?? []) {
      const outline = shape === "diamond" ? "m0 -7l7 7l-7 7l-7 -7z" : "m0 -8l7 12h-14z";
      this.element.append(svg("path", { class: "trouble", d: `M${x} ${y}${outline}` }));
    }
    const tip = () => {
      const titles = [...dot.levels.map((level, i) => axes[i].titles[level]), curves[dot.curve].title];
      return { title: titles.filter(Boolean).join(", "), quantity: this.metric.quantity, reading, point };
    };
    this.spots.push({ x: x / this.width, y: y / this.height, curve: String(dot.curve), tip });
  }

  /** Returns the sentences that explain the marks in use. */
  explanations() {
    const readings = this.dots.map((dot) => dot.reading);
    return [
      readings.some((r) => r.f && r.y !== undefined) ? "A value in a box may be biased, since some runs failed." : "",
      readings.some((r) => r.y === undefined) ? "A cross has no value, since runs failed." : "",
      readings.some((r) => r.b) && this.study.kind !== "heat"
        ? `A red ring marks ${this.metric.quantity.trouble}.`
        : "",
      ...new Set(readings.flatMap((r) => r.o ?? []).map((o) => `A red ${o.shape} says that some ${o.phrase}.`)),
    ].filter(Boolean);
  }
}
