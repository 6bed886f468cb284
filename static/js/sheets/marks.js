import { shifted } from "./sheet.js";

const key = (row, column) => `${row ?? ""},${column ?? ""}`;
const RANKS = { error: 0, todo: 1, warning: 2, info: 3 };

/** The findings of a table by their place, kept right while edits wait for the next check. */
export class Marks {
  /** In reading order. `row` and `column` count from 0, and are null for a whole column, row or table. */
  all = [];
  #byPlace = new Map();
  #gravestInRow = new Map();

  load(findings) {
    const index = (number) => (number ? number - 1 : null);
    this.#keep(findings.map((found) => ({ ...found, row: index(found.row), column: index(found.column_number) })));
  }

  at(row, column) {
    return this.#byPlace.get(key(row, column)) ?? [];
  }

  severityOfRow(row) {
    return this.#gravestInRow.get(row);
  }

  /** An edited cell loses its findings, and the others move with their rows and columns. */
  follow(edit) {
    if (edit.op === "set") {
      const edited = new Set(edit.cells.map(([row, column]) => key(row - 1, column - 1)));
      this.#keep(this.all.filter(({ row, column }) => !edited.has(key(row, column))));
      return;
    }
    const axis = edit.op.endsWith("rows") ? "row" : "column";
    this.#keep(
      this.all.flatMap((found) => {
        if (found[axis] === null) return [found];
        const index = shifted(found[axis], edit);
        return index === null ? [] : [{ ...found, [axis]: index }];
      }),
    );
  }

  /** The first finding after a cell, going round. Errors come first for as long as there are any. */
  next(row, column) {
    const placed = this.all.filter((found) => found.row !== null);
    const errors = placed.filter((found) => found.severity === "error");
    const pool = errors.length ? errors : placed;
    return pool.find((found) => found.row > row || (found.row === row && found.column > column)) ?? pool[0];
  }

  #keep(findings) {
    this.all = findings.toSorted((a, b) => (a.row ?? -1) - (b.row ?? -1) || (a.column ?? -1) - (b.column ?? -1));
    this.#byPlace = new Map();
    this.#gravestInRow = new Map();
    for (const found of findings.toSorted((a, b) => RANKS[a.severity] - RANKS[b.severity])) {
      const place = key(found.row, found.column);
      if (!this.#byPlace.has(place)) this.#byPlace.set(place, []);
      this.#byPlace.get(place).push(found);
      if (!this.#gravestInRow.has(found.row)) this.#gravestInRow.set(found.row, found.severity);
    }
  }
}
