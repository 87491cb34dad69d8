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
 * Returns the test of a row for one word of a filter. "cores=4" asks for that very value in the column with that
 * heading. Any other word may stand anywhere in the row.
 * @param {string} word In lower case.
 * @param {string[]} headings In lower case.
 * @returns {(cells: string[]) => boolean}
 */
function testOf(word, headings) {
  const column = headings.findIndex((heading) => word.startsWith(`${heading}=`));
  if (column < 0) {
    return (cells) => cells.some((cell) => cell.includes(word));
  }
  const wanted = word.slice(headings[column].length + 1);
  return (cells) => wanted === "" || cells[column] === wanted || Number(cells[column] || NaN) === Number(wanted);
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
    const textOf = (cell) => (cell.textContent ?? "").toLowerCase();
    const headings = this.headings().map(textOf);
    const tests = this.filter.value
      .toLowerCase()
      .split(/\s+/)
      .filter(Boolean)
      .map((word) => testOf(word, headings));
    let shown = 0;
    for (const row of this.rows) {
      const cells = [...row.cells].map(textOf);
      row.hidden = !tests.every((test) => test(cells));
      shown += Number(!row.hidden);
    }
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
