// This file makes a figure that sweep has drawn respond. The figure stays an image, in which nothing of a user's can
// run. Buttons lie over the entries of its legend, and a curve is hidden by a rule of style that is added to the image.

/**
 * @typedef {object} Layout One version of a figure. Lengths are in parts of 10,000 of its width and height.
 * @property {string[]} curves The shapes of the curve at index i have the class ci.
 * @property {[curve: number, label: string, left: number, top: number, width: number, height: number][]} keys
 * @property {[x: number, y: number, curve: number, tip: number][]} spots A spot on no curve has the curve -1.
 *
 * @typedef {object} FigureTips
 * @property {Quantity[]} quantities
 * @property {(Omit<Tip, "quantity"> & {of: number})[]} tips "of" is an index in quantities, or -1.
 * @property {Layout["spots"][]} spots Those of the usual version, and those of the narrow one if there is one.
 */

const layoutUnit = 10000;

/**
 * Returns a button that hides a curve, and shows it again.
 * @param {string} curve
 * @param {Set<string>} hidden
 * @param {() => void} onChange
 */
function curveSwitch(curve, hidden, onChange) {
  const button = html("button", { type: "button", "aria-pressed": String(!hidden.has(curve)) });
  button.addEventListener("click", () => {
    if (!hidden.delete(curve)) {
      hidden.add(curve);
    }
    button.setAttribute("aria-pressed", String(!hidden.has(curve)));
    onChange();
  });
  return button;
}

/**
 * Returns the data URL of an SVG image, with the shapes of some classes hidden.
 * @param {string} url
 * @param {string[]} selectors
 */
function withHidden(url, selectors) {
  if (selectors.length === 0) {
    return url;
  }
  const [head, encoded] = url.split(",");
  const start = atob(encoded).slice(0, -"</svg>".length);
  return `${head},${btoa(`${start}<style>${selectors.join(",")}{display:none}</style></svg>`)}`;
}

/** @param {HTMLElement} figure */
function setUpFigure(figure) {
  const plot = find(figure, ".plot");
  /** @type {Omit<Layout, "spots">[]} */
  const layouts = dataOf(`${figure.id}-legend`);
  // The image has the usual version, and a source may have the narrow one.
  const images = [
    [plot.querySelector("img"), "src"],
    [plot.querySelector("source"), "srcset"],
  ].slice(0, layouts.length);
  /** @type {string[]} */
  const urls = [];
  /** @type {Set<string>} */
  const hidden = new Set();
  /** @type {Spot[] | undefined} */
  let spots;
  const version = () => (phone.matches ? layouts.length - 1 : 0);

  function findSpots() {
    /** @type {FigureTips} */
    const data = dataOf(`${figure.id}-tips`);
    const all = data.spots[version()].map(([x, y, curve, tip]) => ({
      x: x / layoutUnit,
      y: y / layoutUnit,
      curve: layouts[version()].curves[curve] ?? "",
      tip: () => ({ ...data.tips[tip], quantity: data.quantities[data.tips[tip].of] }),
    }));
    return all.filter((spot) => !hidden.has(spot.curve));
  }

  function applyHidden() {
    images.forEach(([element, attribute], i) => {
      urls[i] ??= element.getAttribute(attribute);
      const selectors = layouts[i].curves.flatMap((curve, index) => (hidden.has(curve) ? [`.c${index}`] : []));
      element.setAttribute(attribute, withHidden(urls[i], selectors));
    });
    forgetSpots();
  }

  function forgetSpots() {
    spots = undefined;
    explorer.reset();
  }

  function placeKeys() {
    const { curves, keys } = layouts[version()];
    legend.replaceChildren(
      ...keys.map(([curve, label, ...area]) => {
        const button = curveSwitch(curves[curve], hidden, applyHidden);
        const [left, top, width, height] = area.map((length) => `${(100 * length) / layoutUnit}%`);
        Object.assign(button.style, { left, top, width, height });
        button.setAttribute("aria-label", label);
        return button;
      }),
    );
  }

  const legend = html("div", { class: "keys", role: "group", "aria-label": "Curves to show" });
  if (layouts[0].keys.length > 0) {
    plot.append(legend);
  }
  const explorer = new Explorer(plot, () => (spots ??= findSpots()));
  placeKeys();
  phone.addEventListener("change", () => {
    placeKeys();
    forgetSpots();
  });
}
