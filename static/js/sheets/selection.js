/** The active cell, and the block that reaches from it to a second corner. */
export class Selection {
  row = 0;
  column = 0;
  corner = { row: 0, column: 0 };
  /** The column in which a run of Tab keys began. Enter returns to it, as in a spreadsheet. */
  tabbedFrom = null;

  moveTo(row, column) {
    Object.assign(this, { row, column, corner: { row, column }, tabbedFrom: null });
  }

  extendTo(row, column) {
    this.corner = { row, column };
  }

  get top() {
    return Math.min(this.row, this.corner.row);
  }

  get bottom() {
    return Math.max(this.row, this.corner.row);
  }

  get left() {
    return Math.min(this.column, this.corner.column);
  }

  get right() {
    return Math.max(this.column, this.corner.column);
  }

  get height() {
    return this.bottom - this.top + 1;
  }

  get width() {
    return this.right - this.left + 1;
  }

  hasRow(row) {
    return row >= this.top && row <= this.bottom;
  }

  hasColumn(column) {
    return column >= this.left && column <= this.right;
  }

  /** `valueOf(row, column)` for each cell, row by row. */
  map(valueOf) {
    return Array.from({ length: this.height }, (_, down) =>
      Array.from({ length: this.width }, (_, across) => valueOf(this.top + down, this.left + across)),
    );
  }
}
