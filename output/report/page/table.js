// This file sorts and filters the page's tables. It goes by the text of the cells, so it suits any table.

/** A table with fewer rows needs no filter. */
const leastRowsForFilter = 5;

const naturalOrder = new Intl.Collator("en", { numeric: true });

/**
 * Returns the number that a cell starts with, as in "0.82 ± 0.01", or NaN.
 * @param {string} text
 */
const numberIn = (text) => parseFloat(text.replace("−", "-"));

/**
 * Sorts rows by one column. Cells with no number, such as "failed", stay below the numbers in both directions.
 * @param {HTMLTableRowElement[]} rows
 * @param {number} column
 * @param {number} sign 1 to put the least first, or -1.
 */
function sortedRows(rows, column, sign) {
  const keyed = rows.map((row) => {
    const text = row.cells[column]?.textContent ?? "";
    return { row, text, number: numberIn(text) };
  });
  keyed.sort(
    (a, b) =>
      Number(isNaN(a.number)) - Number(isNaN(b.number)) ||
      sign * (a.number - b.number || naturalOrder.compare(a.text, b.text)),
  );
  return keyed.map(({ row }) => row);
}

/**
 * Returns a text as a filter compares it: in lower case, with single blanks, and with none around "=".
 * @param {string} text
 */
const plain = (text) => text.toLowerCase().replace(/\s+/g, " ").replace(/ ?= ?/g, "=").trim();

/** @type {(a: string, b: string) => boolean} */
const isSameValue = (a, b) => a === b || Number(a || NaN) === Number(b || NaN);

/**
 * @typedef {object} Field What a filter can name before "=".
 * @property {string} name A heading, a part of one, or the real name behind a label.
 * @property {string} param The real name.
 * @property {number} column
 * @property {number} part Its place in a heading such as "scheduler, placement", or -1 if it is the whole heading.
 */

/**
 * Returns the fields of a table, with the longest names first.
 * @param {string[]} headings
 * @param {Label[]} labels
 * @returns {Field[]}
 */
function fieldsOf(headings, labels) {
  /** @type {(shown: string, column: number, part: number) => Field[]} */
  const named = (shown, column, part) => {
    const params = labels.filter(({ text }) => plain(text) === shown).map(({ of }) => plain(of));
    const real = params.map((param) => ({ name: param, param, column, part }));
    return [...real, { name: shown, param: params[0] ?? shown, column, part }];
  };
  const wholes = headings.flatMap((heading, column) => named(heading, column, -1));
  const parts = headings.flatMap((heading, column) => heading.split(", ").flatMap((name, i) => named(name, column, i)));
  return [...wholes, ...parts].sort((a, b) => b.name.length - a.name.length);
}

/**
 * Returns the test of a row for a value of a field. The value may be the real one, or its label.
 * @param {Field} field
 * @param {string} wanted
 * @param {Label[]} labels
 * @returns {(cells: string[]) => boolean}
 */
function valueTest({ param, column, part }, wanted, labels) {
  const texts = labels
    .filter(({ of, settings }) => isSameValue(plain(Object.hasOwn(settings, param) ? settings[param] : of), wanted))
    .map(({ text }) => plain(text));
  return (cells) => {
    const cell = cells[column];
    const value = part < 0 ? cell : (cell.split(", ")[part] ?? "").replace(/^[^=]*=/, "");
    return wanted === "" || isSameValue(value, wanted) || texts.includes(value) || texts.includes(cell);
  };
}

/**
 * Returns the tests of a row for a filter. "cores=4" asks for that very value in the column of that name. Any other
 * word may stand anywhere in the row. A name or a value may have blanks, as in "load per core=0.5 policy=no dvs".
 * @param {string} filter
 * @param {string[]} headings
 * @param {string[][]} rows
 */
function testsOf(filter, headings, rows) {
  /** @type {Label[]} */
  const labels = dataOf("labels");
  const fields = fieldsOf(headings, labels);
  /** @type {((cells: string[]) => boolean)[]} */
  const tests = [];
  let rest = filter;
  while (rest !== "") {
    const field = fields.find(({ name }) => rest.startsWith(`${name}=`));
    rest = field ? rest.slice(field.name.length + 1) : rest;
    const column = field ? rows.map((cells) => cells[field.column]) : [];
    const values = column.filter((cell) => `${rest} `.startsWith(`${cell} `));
    const word = values.reduce((a, b) => (b.length > a.length ? b : a), rest.split(" ")[0]);
    tests.push(field ? valueTest(field, word, labels) : (cells) => cells.some((cell) => cell.includes(word)));
    rest = rest.slice(word.length).trim();
  }
  return tests;
}

class Table {
  /** @param {HTMLTableElement} element */
  constructor(element) {
    this.element = element;
    /** The rows in their first order. */
    this.rows = [...element.tBodies[0].rows];
    /** The column to sort by, and the direction. A sign of 0 leaves the first order. */
    this.order = { column: 0, sign: 0 };
    this.filter = html("input", { type: "search", placeholder: "a word, or column=value", autocapitalize: "off" });
    this.count = html("span", { role: "status", class: "aside" });
    if (this.rows.length >= leastRowsForFilter) {
      element.parentElement?.before(
        html("p", { class: "controls" }, html("label", {}, "Filter ", this.filter), this.count),
      );
      this.filter.addEventListener("input", () => this.applyFilter());
    }
    if (this.rows.length > 1) {
      this.headings().forEach((cell, column) => this.addSortButton(cell, column));
    }
  }

  /** @returns {HTMLElement[]} */
  headings() {
    return findAll(this.element, "thead th");
  }

  /**
   * @param {HTMLElement} cell
   * @param {number} column
   */
  addSortButton(cell, column) {
    const button = html("button", { type: "button" }, cell.textContent ?? "");
    button.addEventListener("click", () => {
      const signs = [1, -1, 0];
      const next = this.order.column === column ? signs.indexOf(this.order.sign) + 1 : 0;
      this.order = { column, sign: signs[next % signs.length] };
      this.applyOrder();
    });
    cell.replaceChildren(button);
  }

  applyOrder() {
    const { column, sign } = this.order;
    this.headings().forEach((cell) => cell.removeAttribute("aria-sort"));
    if (sign !== 0) {
      this.headings()[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    }
    const body = this.element.tBodies[0];
    body.replaceChildren();
    for (const row of sign === 0 ? this.rows : sortedRows(this.rows, column, sign)) {
      body.append(row);
    }
  }

  applyFilter() {
    /** @param {Element} cell */
    const textOf = (cell) => plain(cell.textContent ?? "");
    const texts = this.rows.map((row) => [...row.cells].map(textOf));
    const tests = testsOf(plain(this.filter.value), this.headings().map(textOf), texts);
    let shown = 0;
    this.rows.forEach((row, i) => {
      row.hidden = !tests.every((test) => test(texts[i]));
      shown += Number(!row.hidden);
    });
    this.count.textContent = tests.length > 0 ? `${shown} of ${counted(this.rows.length, "row")}` : "";
  }

  /**
   * Gives the table other contents. It keeps the filter, and the order if that column is still there.
   * @param {string[]} headings
   * @param {HTMLTableRowElement[]} rows
   */
  replace(headings, rows) {
    this.rows = rows;
    find(this.element, "thead tr").replaceChildren(...headings.map((text) => html("th", {}, text)));
    if (rows.length > 1) {
      this.headings().forEach((cell, column) => this.addSortButton(cell, column));
    }
    if (this.order.column >= headings.length) {
      this.order = { column: 0, sign: 0 };
    }
    this.applyOrder();
    this.applyFilter();
  }
}
