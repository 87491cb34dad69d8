// The page's script is the files of this folder, joined into one module. page.go lists them.
//
// This file reads the data that page_data.go embeds, and has the helpers that the other files share. Users' text enters
// the page only as text nodes and as the values of attributes, and never as markup.

/**
 * @typedef {object} Commands The parts of the page's commands. In each, "$DIR" stands for the results folder.
 * @property {string} beforeRun What precedes a point's own arguments in the command that replays a run.
 * @property {string} afterRun What follows the rep.
 * @property {boolean} drawsRun Whether that command draws the run.
 * @property {string[]} points The arguments that single out each point.
 * @property {number[]} [unsimulated] The points whose runs have nothing to draw.
 * @property {string} [afterUnsimulated] What follows the rep for those.
 *
 * @typedef {object} Label A label of the spec.
 * @property {string} of Its key.
 * @property {string} text
 * @property {Record<string, string>} settings The values in a key such as "a=1, b=2".
 *
 * @typedef {object} Axis A parameter that a study varies, other than the one that has the curves.
 * @property {string} name Its heading in a table.
 * @property {string} label Its label in a figure.
 * @property {string[]} values
 * @property {string[]} titles Each value with the name, as in "cores=4".
 * @property {number[]} places Where each value lies along the axis, from 0 to 1.
 * @property {[place: number, label: string][]} ticks
 *
 * @typedef {object} Curve
 * @property {string} label
 * @property {string} title
 * @property {string} color
 * @property {string} dashes
 * @property {string} marker An SVG path around the origin.
 * @property {boolean} isHollow
 *
 * @typedef {object} Study
 * @property {"line" | "points" | "list" | "heat" | "scatter"} kind
 * @property {Axis[]} axes
 * @property {Curve[]} curves
 * @property {string} note What the caption of every figure of the study must say, or "".
 * @property {boolean} hasSeries Whether the curves stand for a parameter. If not, there is only one.
 * @property {[curve: number, point: number, ...levels: number[]][]} rows The point is an index in Commands.points,
 *   or -1. There is a level for each axis.
 *
 * @typedef {object} Reading A metric at one point. A number that the point lacks is left out.
 * @property {string} t The text of its cell in a table.
 * @property {number} n How many runs have a value.
 * @property {number} [y] The mean.
 * @property {[low: number, high: number]} [i] The 95% interval.
 * @property {[rep: number, value: number, otherRep?: number, otherValue?: number]} [w] The worst run, and the run at
 *   the other extreme if that differs.
 * @property {number} [f] How many runs failed, here or in the baseline.
 * @property {number} [b] The mean of the metric that counts trouble, if there was any.
 * @property {{shape: "diamond" | "triangle", phrase: string}[]} [o] The outlines that warn of the mean.
 *
 * @typedef {object} Quantity What some readings are of.
 * @property {string} label
 * @property {boolean} worstIsLowest
 * @property {string} trouble The label of the metric that counts trouble, or "".
 *
 * @typedef {object} Metric A metric at all the points of a study.
 * @property {Quantity} quantity
 * @property {string} basis What a value stands for, as in "mean ± 95% interval, 10 reps".
 * @property {boolean} isRatio
 * @property {string} footnotes
 * @property {string} command The command that saves its figure.
 * @property {Reading[]} readings One for each row of the study.
 *
 * @typedef {object} Tip What the page says about a spot.
 * @property {string} title
 * @property {string[]} [lines]
 * @property {Quantity} [quantity]
 * @property {Reading} [reading]
 * @property {number} point
 *
 * @typedef {object} Spot A place in a figure, in shares of the figure's width and height from its top left corner.
 * @property {number} x
 * @property {number} y
 * @property {string} curve
 * @property {() => Tip} tip
 */

/** @type {Map<string, any>} */
const parsedData = new Map();

/**
 * Returns the data in the element with some id. Each block is parsed only when it is needed, so a large page opens
 * quickly.
 * @param {string} id
 * @returns {any}
 */
function dataOf(id) {
  if (!parsedData.has(id)) {
    parsedData.set(id, JSON.parse(document.getElementById(id)?.textContent ?? "null"));
  }
  return parsedData.get(id);
}

/**
 * Returns the data of a block that page_data.go has packed.
 * @param {string} id
 * @returns {Promise<any>}
 */
function unpackedDataOf(id) {
  const bytes = Uint8Array.from(atob(dataOf(id)), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/**
 * Gives a new element its attributes and its children. A string becomes a text node.
 * @template {Element} T
 * @param {T} element
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {T}
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Returns the first element that matches a selector. The page must have one.
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {any}
 */
function find(parent, selector) {
  const found = parent.querySelector(selector);
  if (!found) {
    throw new Error(`the page has no ${selector}`);
  }
  return found;
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {any[]}
 */
function findAll(parent, selector) {
  return [...parent.querySelectorAll(selector)];
}

/**
 * Splits items into groups with equal keys, in the order of each group's first item.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string | number} keyOf
 * @returns {T[][]}
 */
function grouped(items, keyOf) {
  /** @type {Map<string | number, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return [...groups.values()];
}

/**
 * Returns the item with the least score, or undefined if no score is finite.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} scoreOf
 * @returns {T | undefined}
 */
function leastBy(items, scoreOf) {
  let best;
  let bestScore = Infinity;
  for (const item of items) {
    const score = scoreOf(item);
    if (score < bestScore) {
      best = item;
      bestScore = score;
    }
  }
  return best;
}

/** This is the width below which page.css lays the page out for a phone. */
const phone = matchMedia("(max-width: 44rem)");
