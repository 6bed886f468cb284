import { element } from "./dom.js";
import { columnName } from "./sheet.js";

const ROW_HEIGHT = 28;
const NUMBER_WIDTH = 56;
const SPARE_ROWS = 30;
const SPARE_COLUMNS = 3;
const ROWS_BEYOND_VIEW = 8;
const SAMPLED_ROWS = 80;
const LONGEST_SHOWN = 300;
const NARROWEST = 48;
const NUMBER = /^[-+]?[\d.,]+(e[-+]?\d+)?$/i;

const range = (from, to) => Array.from({ length: Math.max(to - from, 0) }, (_, index) => from + index);

/** Draws the cells that are in sight. The header row and the first column stay while the rest scrolls. */
export class View {
  #draggedWidths = new Map();
  #widths = [];
  /** The left edge of each column, and then the right edge of the last. */
  #edges = [];
  #frame = 0;
  /** The rows that are drawn, by their index, and the columns that they hold. */
  #lines = new Map();
  #drawnColumns = "";
  #isSelectionDrawn = false;

  constructor({ scroller, canvas, sheet, selection, marks, isEditable }) {
    Object.assign(this, { scroller, canvas, sheet, selection, marks, isEditable });
    this.ruler = document.createElement("canvas").getContext("2d");
    scroller.addEventListener("scroll", () => this.#schedule(), { passive: true });
    new ResizeObserver(() => this.refresh()).observe(scroller);
  }

  get rowCount() {
    return Math.max(this.sheet.rows.length + (this.isEditable() && !this.sheet.hasFixedRows ? SPARE_ROWS : 0), 1);
  }

  get columnCount() {
    return this.#widths.length;
  }

  get rowsPerPage() {
    return Math.max(Math.floor(this.scroller.clientHeight / ROW_HEIGHT) - 3, 1);
  }

  /** Size the columns to their content. */
  layOut() {
    const { fontSize, fontFamily } = getComputedStyle(this.canvas);
    this.ruler.font = `650 ${fontSize} ${fontFamily}`;
    const { rows, headerRow, width } = this.sheet;
    const sample = rows.slice(headerRow ?? 0, SAMPLED_ROWS).filter((cells) => !cells[0]?.startsWith("#"));
    const count = Math.max(width + (this.isEditable() ? SPARE_COLUMNS : 0), 1);
    this.#widths = range(0, count).map((column) => {
      const longest = sample.reduce((text, cells) => (cells[column]?.length > text.length ? cells[column] : text), "");
      const fitting = Math.ceil(this.ruler.measureText(longest.slice(0, 60)).width) + 24;
      return this.#draggedWidths.get(column) ?? Math.min(Math.max(fitting, 96), 300);
    });
    this.#placeColumns();
  }

  widthOf(column) {
    return this.#widths[column];
  }

  resize(column, width) {
    this.#widths[column] = Math.max(width, NARROWEST);
    this.#draggedWidths.set(column, this.#widths[column]);
    this.#placeColumns();
  }

  refresh() {
    this.#drawnColumns = "";
    this.#schedule();
  }

  refreshSelection() {
    this.#isSelectionDrawn = false;
    this.#schedule();
  }

  /** The cell under a point of the window. -1 stands for the letters above, or the numbers at the left. */
  cellAt(clientX, clientY) {
    const { left, top } = this.scroller.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    let row = Math.floor((y + this.scroller.scrollTop) / ROW_HEIGHT) - 1;
    if (y >= 0 && y < this.#pinnedHeight) row = y < ROW_HEIGHT ? -1 : this.sheet.headerRow;
    let column = this.#columnAt(x + this.scroller.scrollLeft);
    if (x >= 0 && x < this.#pinnedWidth) column = x < NUMBER_WIDTH ? -1 : 0;
    return { row: Math.min(Math.max(row, -1), this.rowCount - 1), column };
  }

  /** Where a cell is shown, measured from the top left of the scroller. */
  boxOf(row, column) {
    const top = (row + 1) * ROW_HEIGHT - this.scroller.scrollTop;
    return {
      top: row === this.sheet.headerRow ? Math.max(top, ROW_HEIGHT) : top,
      left: this.#edges[column] - (column === 0 && this.#pinsFirstColumn ? 0 : this.scroller.scrollLeft),
      width: this.#widths[column],
      height: ROW_HEIGHT,
    };
  }

  reveal(row, column) {
    const { scroller } = this;
    const { top, left, width } = this.boxOf(row, column);
    const ceiling = ROW_HEIGHT * (row > (this.sheet.headerRow ?? Infinity) ? 2 : 1);
    const wall = column === 0 ? NUMBER_WIDTH : this.#pinnedWidth;
    scroller.scrollTop += Math.min(top - ceiling, Math.max(top + ROW_HEIGHT - scroller.clientHeight, 0));
    scroller.scrollLeft += Math.min(left - wall, Math.max(left + width - scroller.clientWidth, 0));
  }

  centre(row, column) {
    this.scroller.scrollTop = (row + 1) * ROW_HEIGHT - this.scroller.clientHeight / 2;
    const middle = (this.scroller.clientWidth + this.#pinnedWidth - this.#widths[column]) / 2;
    this.scroller.scrollLeft = this.#edges[column] - middle;
    this.reveal(row, column);
  }

  get #pinsFirstColumn() {
    return this.#edges[1] < this.scroller.clientWidth * 0.4;
  }

  get #pinnedWidth() {
    return this.#pinsFirstColumn ? this.#edges[1] : NUMBER_WIDTH;
  }

  get #pinnedHeight() {
    const { headerRow } = this.sheet;
    return ROW_HEIGHT * (headerRow !== null && this.scroller.scrollTop >= headerRow * ROW_HEIGHT ? 2 : 1);
  }

  #placeColumns() {
    let edge = NUMBER_WIDTH;
    this.#edges = [edge, ...this.#widths.map((width) => (edge += width))];
    this.canvas.style.width = `${edge}px`;
    this.canvas.style.height = `${(this.rowCount + 1) * ROW_HEIGHT}px`;
    this.canvas.ariaRowCount = this.rowCount + 1;
    this.canvas.ariaColCount = this.columnCount + 1;
    this.refresh();
  }

  #columnAt(x) {
    const next = this.#edges.findIndex((edge) => edge > x);
    return next < 0 ? this.columnCount - 1 : Math.max(next - 1, 0);
  }

  #schedule() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.columnCount) this.#draw();
    });
  }

  #draw() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.scroller;
    // In steps of several rows, so that most frames of a scroll draw nothing.
    const first = Math.floor(scrollTop / ROW_HEIGHT / ROWS_BEYOND_VIEW) * ROWS_BEYOND_VIEW;
    const end = Math.min(first + Math.ceil(clientHeight / ROW_HEIGHT) + 2 * ROWS_BEYOND_VIEW, this.rowCount);
    const rows = range(Math.max(first - ROWS_BEYOND_VIEW, 0), end);
    const lastColumn = Math.min(this.#columnAt(scrollLeft + clientWidth) + 1, this.columnCount - 1);
    const columns = [0, ...range(Math.max(this.#columnAt(scrollLeft) - 1, 1), lastColumn + 1)];
    const { headerRow } = this.sheet;
    if (headerRow !== null && headerRow < rows[0]) rows.unshift(headerRow);
    if (String(columns) !== this.#drawnColumns) {
      this.#drawnColumns = String(columns);
      this.#lines.clear();
      this.#isSelectionDrawn = false;
      this.canvas.classList.toggle("pins-first", this.#pinsFirstColumn);
      this.canvas.replaceChildren(this.#letters(columns));
    }
    this.#drawRows(rows, columns);
    if (!this.#isSelectionDrawn) this.#drawSelection(columns);
  }

  /** Rows that stay in sight are left alone, so that the browser need not lay them out again. */
  #drawRows(rows, columns) {
    for (const [row, line] of this.#lines) {
      if (rows.includes(row)) continue;
      line.remove();
      this.#lines.delete(row);
    }
    let previous = this.canvas.firstChild;
    for (const row of rows) {
      if (!this.#lines.has(row)) {
        this.#lines.set(row, this.#row(row, columns));
        previous.after(this.#lines.get(row));
        this.#isSelectionDrawn = false;
      }
      previous = this.#lines.get(row);
    }
  }

  #drawSelection(columns) {
    const { selection } = this;
    const [, ...letters] = this.canvas.firstChild.children;
    letters.forEach((letter, index) => letter.classList.toggle("selected", selection.hasColumn(columns[index])));
    for (const [row, line] of this.#lines) {
      const [number, ...cells] = line.children;
      number.classList.toggle("selected", selection.hasRow(row));
      cells.forEach((cell, index) => {
        const isSelected = String(selection.hasRow(row) && selection.hasColumn(columns[index]));
        if (cell.ariaSelected !== isSelected) cell.ariaSelected = isSelected;
        cell.classList.toggle("active", row === selection.row && columns[index] === selection.column);
      });
    }
    this.#isSelectionDrawn = true;
  }

  #letters(columns) {
    const corner = element("div", { className: "sheet-number", role: "columnheader", ariaColIndex: 1 });
    corner.append(element("span", { className: "visually-hidden" }, "Row"));
    const letters = columns.map((column) => {
      const letter = this.#placed("sheet-letter", column, columnName(column));
      letter.role = "columnheader";
      const handle = element("span", { className: "sheet-resizer" });
      handle.dataset.resizes = column;
      letter.append(handle);
      return letter;
    });
    return element("div", { className: "sheet-row letters", role: "row", ariaRowIndex: 1 }, corner, ...letters);
  }

  #row(row, columns) {
    const number = element("div", { className: "sheet-number", role: "rowheader", ariaColIndex: 1 }, row + 1);
    const severity = this.marks.severityOfRow(row);
    if (severity) number.dataset.severity = severity;
    const cells = columns.map((column) => this.#cell(row, column));
    const line = element("div", { className: "sheet-row", role: "row", ariaRowIndex: row + 2 }, number, ...cells);
    if (row === this.sheet.headerRow) {
      line.classList.add("headings");
      line.style.marginTop = `${row * ROW_HEIGHT}px`;
    } else {
      line.classList.toggle("remark", /^#\D/.test(this.sheet.cell(row, 0)));
      line.style.top = `${(row + 1) * ROW_HEIGHT}px`;
    }
    return line;
  }

  #cell(row, column) {
    const text = this.sheet.cell(row, column);
    const cell = this.#placed("sheet-cell", column, text.slice(0, LONGEST_SHOWN));
    cell.role = "gridcell";
    cell.dataset.cell = `${columnName(column)}${row + 1}`;
    if (this.sheet.isHeading(row, column)) cell.classList.add("heading");
    else if (NUMBER.test(text)) cell.classList.add("number");
    if (this.sheet.isLocked(row, column)) cell.ariaReadOnly = true;
    const found = this.marks.at(row, column)[0] ?? (row === this.sheet.headerRow && this.marks.at(null, column)[0]);
    if (found) {
      cell.dataset.severity = found.severity;
      cell.title = `${found.message}\n${found.hint}`;
    }
    return cell;
  }

  #placed(className, column, text) {
    const node = element("div", { className, ariaColIndex: column + 2 }, text);
    node.style.width = `${this.#widths[column]}px`;
    if (column === 0) node.classList.add("first");
    else node.style.left = `${this.#edges[column]}px`;
    return node;
  }
}
