/**
 * The cells of a table, the edits that change them, and undo.
 * Rows and columns count from 0 here. Edits count from 1, as the server takes them.
 */

const MOST_UNDO_STEPS = 200;

export const setCells = (cells) => ({
  op: "set",
  cells: cells.map(([row, column, value]) => [row + 1, column + 1, value]),
});

/** `op` is insert-rows, delete-rows, insert-columns or delete-columns. */
export const reshape = (op, at, count) => ({ op, at: at + 1, count });

/** Where a row or column is after an edit on its axis, or null if the edit deletes it. */
export function shifted(index, { op, at, count }) {
  if (index < at - 1) return index;
  if (op.startsWith("insert")) return index + count;
  return index < at - 1 + count ? null : index - count;
}

export const headingKey = (text) => text.toLowerCase().replace(/[\s_]+/g, "");

export function columnName(column) {
  const letter = String.fromCharCode(65 + (column % 26));
  return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
}

export const cellName = (row, column) => `${columnName(column)}${row + 1}`;

/** Rows are replaced, never changed, so a shallow copy of `rows` is a snapshot. */
export class Sheet {
  rows = [];
  width = 0;
  /** Null where the first column names the rows instead. */
  headerRow = null;
  /** Above 0 where the server decides the rows: so many headings, and the first column, cannot change. */
  fixedHeadings = 0;
  #undone = [];
  #done = [];

  /** `onEdits` hears of every edit, also those of undo and redo. */
  constructor(onEdits) {
    this.onEdits = onEdits;
  }

  /** History ends here, since undoing past someone else's change could overwrite it. */
  load(rows, headerRow) {
    this.rows = rows.slice();
    this.headerRow = headerRow;
    this.#done = [];
    this.#undone = [];
    this.#measure();
  }

  cell(row, column) {
    return this.rows[row]?.[column] ?? "";
  }

  heading(row, column) {
    return this.headerRow === null ? this.cell(row, 0) : this.cell(this.headerRow, column);
  }

  isHeading(row, column) {
    return this.headerRow === null ? column === 0 : row === this.headerRow;
  }

  get hasFixedRows() {
    return this.fixedHeadings > 0;
  }

  isLocked(row, column) {
    if (!this.hasFixedRows) return false;
    return column === 0 || row >= this.rows.length || (row === this.headerRow && column < this.fixedHeadings);
  }

  /** Take over what the server made of the last edits. They can still be undone. */
  amend(rows) {
    this.rows = rows.slice();
    this.#measure();
  }

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** Set `[row, column, value]` triples, as one step. */
  write(cells) {
    const changed = cells.filter(([row, column, value]) => this.cell(row, column) !== value && !this.isLocked(row, column));
    if (changed.length) this.edit([setCells(changed)]);
  }

  edit(edits) {
    this.#done.push(this.#run({ edits }));
    this.#done = this.#done.slice(-MOST_UNDO_STEPS);
    this.#undone = [];
    this.onEdits(edits);
  }

  undo() {
    return this.#travel(this.#done, this.#undone);
  }

  redo() {
    return this.#travel(this.#undone, this.#done);
  }

  /** Returns the first edit that was made, to show where. */
  #travel(from, to) {
    const step = from.pop();
    if (!step) return null;
    to.push(this.#run(step));
    this.onEdits(step.edits);
    return step.edits[0];
  }

  /** Applies a step and returns the one that undoes it. */
  #run({ edits, headerRow }) {
    const inverse = { headerRow: this.headerRow, edits: [] };
    for (const edit of edits) inverse.edits.unshift(...this.#apply(edit));
    if (headerRow !== undefined) this.headerRow = headerRow;
    this.#measure();
    return inverse;
  }

  #apply(edit) {
    if (edit.op === "set") return [this.#set(edit.cells)];
    const [verb, axis] = edit.op.split("-");
    const at = edit.at - 1;
    const lost = [];
    const blanks = (make) => Array.from({ length: verb === "insert" ? edit.count : 0 }, make);
    const removed = verb === "delete" ? edit.count : 0;
    const spliced = (items, make) =>
      at < items.length ? items.slice(0, at).concat(blanks(make), items.slice(at + removed)) : items;
    if (axis === "rows") {
      this.rows.slice(at, at + removed).forEach((cells, offset) => {
        cells.forEach((value, column) => value && lost.push([at + offset, column, value]));
      });
      this.rows = spliced(this.rows, () => []);
      if (this.headerRow !== null) this.headerRow = shifted(this.headerRow, edit) ?? at;
    } else {
      this.rows = this.rows.map((cells, row) => {
        cells.slice(at, at + removed).forEach((value, offset) => value && lost.push([row, at + offset, value]));
        return spliced(cells, () => "");
      });
    }
    const opposite = { ...edit, op: `${verb === "insert" ? "delete" : "insert"}-${axis}` };
    return lost.length ? [opposite, setCells(lost)] : [opposite];
  }

  #set(cells) {
    const before = cells.map(([row, column]) => [row, column, this.cell(row - 1, column - 1)]);
    const copied = new Set();
    for (const [row, column, value] of cells) {
      while (this.rows.length < row) this.rows.push([]);
      if (!copied.has(row)) this.rows[row - 1] = this.rows[row - 1].slice();
      copied.add(row);
      const target = this.rows[row - 1];
      while (target.length < column) target.push("");
      target[column - 1] = value;
    }
    for (const row of copied) {
      while (this.rows[row - 1].at(-1) === "") this.rows[row - 1].pop();
    }
    return { op: "set", cells: before };
  }

  #measure() {
    while (this.rows.at(-1)?.length === 0) this.rows.pop();
    this.width = this.rows.reduce((widest, cells) => Math.max(widest, cells.length), 0);
  }
}
