// An explorer lets a reader point at the spots of one figure, with a mouse, a finger or the keyboard. It knows nothing
// of how the figure is drawn.

/** A pointer finds a spot that is at most this many pixels away. */
const reachPx = 32;

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Returns what a tip says under its title.
 * @param {Tip} tip
 */
function linesOf({ lines = [], quantity, reading }) {
  if (!quantity || !reading) {
    return lines;
  }
  return [
    `${quantity.label}: ${reading.t}`,
    reading.i ? `95% interval: ${reading.i[0]} to ${reading.i[1]}` : "",
    ...lines,
    counted(reading.n, "run") + (reading.f ? `; it lacks ${counted(reading.f, "failed run")}` : ""),
    reading.b ? `mean ${quantity.trouble}: ${reading.b}` : "",
  ].filter(Boolean);
}

/**
 * Returns the worst run of a tip's point and the run at the other extreme, each with its command.
 * @param {Tip} tip
 * @returns {HTMLElement[]}
 */
function runsOf({ quantity, reading, point }) {
  if (!quantity || !reading?.w || point < 0) {
    const reason =
      reading?.n === 0 ? "No run here has a value." : "This stands for several points, and not for one run.";
    return [html("p", {}, reason)];
  }
  /** @type {Commands} */
  const commands = dataOf("commands");
  const [action, afterRun] = commands.unsimulated?.includes(point)
    ? ["Nothing was simulated. To list its tasks", commands.afterUnsimulated]
    : [commands.drawsRun ? "To draw it" : "To replay it", commands.afterRun];
  /** @type {(heading: string, rep: number, value: number | undefined) => HTMLElement[]} */
  const describe = (heading, rep, value) => [
    html("p", {}, `${heading}: rep ${rep}, with ${value}. ${action}:`),
    commandBox(`${commands.beforeRun} ${commands.points[point]} --rep ${rep}${afterRun}`),
  ];
  const [rep, value, otherRep, otherValue] = reading.w;
  if (otherRep === undefined) {
    return describe(reading.n === 1 ? "The only run" : "All runs have the same value. The first", rep, value);
  }
  const [worst, other] = quantity.worstIsLowest ? ["lowest", "greatest"] : ["greatest", "lowest"];
  return [
    ...describe(`Worst run (the ${worst} value)`, rep, value),
    html(
      "details",
      {},
      html("summary", {}, `The run with the ${other} value`),
      ...describe("That run", otherRep, otherValue),
    ),
  ];
}

class Explorer {
  /**
   * @param {HTMLElement} plot The element that is exactly as large as the drawing.
   * @param {() => Spot[]} spots Returns the spots that are not hidden, in the order of the arrow keys.
   */
  constructor(plot, spots) {
    this.spots = spots;
    /** @type {Spot | undefined} */
    this.current = undefined;
    // The surface is the figure's one tab stop. Its role makes a screen reader pass the arrow keys on.
    this.surface = html("div", {
      class: "surface",
      tabindex: 0,
      role: "application",
      "aria-label": "The figure's points",
      "aria-describedby": "keys",
    });
    this.cursor = html("div", { class: "cursor", hidden: "" });
    this.tip = html("div", { class: "tip", role: "status" });
    this.runs = html("div", { class: "runs", role: "group", "aria-label": "The point's runs", hidden: "" });
    plot.append(this.surface, this.cursor, this.tip);
    plot.after(this.runs);
    this.listen();
  }

  listen() {
    const { surface } = this;
    surface.addEventListener("pointermove", (event) => {
      if (event.pointerType !== "touch") {
        this.show(this.spotUnder(event));
      }
    });
    surface.addEventListener("pointerleave", (event) => {
      if (event.pointerType !== "touch") {
        this.show(undefined);
      }
    });
    surface.addEventListener("click", (event) => {
      this.show(this.spotUnder(event));
      this.showRuns(this.current);
    });
    surface.addEventListener("focus", () => {
      if (surface.matches(":focus-visible")) {
        this.show(this.current ?? this.spots()[0]);
      }
    });
    surface.addEventListener("blur", () => this.hideTip());
    surface.addEventListener("keydown", (event) => {
      if (!event.altKey && !event.ctrlKey && !event.metaKey && this.press(event.key)) {
        event.preventDefault();
      }
    });
    this.runs.addEventListener("keydown", (event) => {
      if (event.key === "Escape") {
        this.closeRuns();
      }
    });
  }

  /** @param {MouseEvent} event */
  spotUnder(event) {
    const box = this.surface.getBoundingClientRect();
    return leastBy(this.spots(), (spot) => {
      const distance = Math.hypot(
        box.x + spot.x * box.width - event.clientX,
        box.y + spot.y * box.height - event.clientY,
      );
      return distance <= reachPx ? distance : Infinity;
    });
  }

  /**
   * Acts on a key, and returns whether it is one of ours.
   * @param {string} key
   */
  press(key) {
    const spots = this.spots();
    const index = this.current ? spots.indexOf(this.current) : -1;
    /** @type {Record<string, () => Spot | undefined>} */
    const moves = {
      ArrowRight: () => spots[index + 1],
      ArrowLeft: () => spots[index - 1],
      ArrowUp: () => this.spotToward(-1, spots),
      ArrowDown: () => this.spotToward(1, spots),
      Home: () => spots[0],
      End: () => spots.at(-1),
    };
    if (key in moves) {
      this.show(moves[key]() ?? spots[Math.max(index, 0)]);
      if (!this.runs.hidden) {
        this.showRuns(this.current);
      }
      this.cursor.scrollIntoView({ block: "nearest" });
    } else if (key === "Enter") {
      this.showRuns(this.current);
    } else if (key === "Escape") {
      this.reset();
    } else {
      return false;
    }
    return true;
  }

  /**
   * Returns the next spot below the current one, or above it if the sign is -1. It prefers one straight ahead.
   * @param {number} sign
   * @param {Spot[]} spots
   */
  spotToward(sign, spots) {
    const { x = 0, y = 0 } = this.current ?? {};
    const sidewaysCost = 8;
    return leastBy(spots, (spot) => {
      const ahead = sign * (spot.y - y);
      return ahead > 0 ? ahead + sidewaysCost * Math.abs(spot.x - x) : Infinity;
    });
  }

  /** @param {Spot | undefined} spot */
  show(spot) {
    if (spot === this.current && !this.cursor.hidden) {
      return;
    }
    this.current = spot;
    if (!spot) {
      this.hideTip();
      return;
    }
    const tip = spot.tip();
    this.tip.replaceChildren(html("strong", {}, tip.title), ...linesOf(tip).map((line) => html("div", {}, line)));
    this.cursor.hidden = false;
    this.cursor.style.left = `${100 * spot.x}%`;
    this.cursor.style.top = `${100 * spot.y}%`;
    this.placeTip(spot);
  }

  /**
   * Puts the tip above its spot, or below it if there is no room. It never sticks out at the figure's sides.
   * @param {Spot} spot
   */
  placeTip(spot) {
    const gapPx = 14;
    const box = this.surface.getBoundingClientRect();
    const { offsetWidth, offsetHeight } = this.tip;
    const left = Math.max(0, Math.min(spot.x * box.width - offsetWidth / 2, box.width - offsetWidth));
    const above = spot.y * box.height - gapPx - offsetHeight;
    const fitsAbove = above >= 0 && box.y + above >= 0;
    this.tip.style.left = `${left}px`;
    this.tip.style.top = `${fitsAbove ? above : spot.y * box.height + gapPx}px`;
  }

  hideTip() {
    this.cursor.hidden = true;
    this.tip.replaceChildren();
  }

  /** @param {Spot | undefined} spot */
  showRuns(spot) {
    this.runs.hidden = !spot;
    if (!spot) {
      return;
    }
    const tip = spot.tip();
    const close = html("button", { type: "button", class: "close" }, "Close");
    close.addEventListener("click", () => this.closeRuns());
    this.runs.replaceChildren(html("strong", {}, tip.title), ...runsOf(tip), close);
  }

  closeRuns() {
    this.runs.hidden = true;
    this.surface.focus({ preventScroll: true });
  }

  /** Forgets the current spot. Call it when the spots change. */
  reset() {
    this.show(undefined);
    this.showRuns(undefined);
  }
}
