/** Selecting by mouse, sizing columns, and tapping. A finger that moves scrolls, as it does elsewhere. */
export function listenToPointer(grid) {
  const { view, editor, selection } = grid;
  const { canvas } = view;
  let drag = null;
  let isTouch = false;

  // Without this, a click would take the focus from the cell's editor.
  canvas.addEventListener("mousedown", (event) => event.preventDefault());
  canvas.addEventListener("pointerdown", (event) => {
    isTouch = event.pointerType === "touch";
    if (isTouch || event.button) return;
    // Cells come and go during a drag, so the canvas must get the events that follow.
    canvas.setPointerCapture(event.pointerId);
    const { resizes } = event.target.dataset;
    drag = resizes ? startResizing(view, Number(resizes), event) : startSelecting(grid, event);
  });
  canvas.addEventListener("pointermove", (event) => drag?.(event));
  canvas.addEventListener("lostpointercapture", () => (drag = null));
  canvas.addEventListener("dblclick", (event) => {
    const { row, column } = view.cellAt(event.clientX, event.clientY);
    if (row >= 0 && column >= 0) editor.open();
  });
  canvas.addEventListener("click", (event) => {
    if (!isTouch) return;
    const { row, column } = view.cellAt(event.clientX, event.clientY);
    if (row === selection.row && column === selection.column) editor.open();
    else startSelecting(grid, event);
  });
}

function startResizing(view, column, start) {
  const width = view.widthOf(column);
  return (event) => view.resize(column, width + event.clientX - start.clientX);
}

/** A letter selects its column below the header, and a number its row. */
function startSelecting(grid, start) {
  const { view, sheet, selection, editor } = grid;
  const origin = view.cellAt(start.clientX, start.clientY);
  editor.commit();
  editor.focus();
  const firstRow = Math.min((sheet.headerRow ?? -1) + 1, view.rowCount - 1);
  if (!start.shiftKey) selection.moveTo(origin.row < 0 ? firstRow : origin.row, Math.max(origin.column, 0));
  const extend = (event) => {
    const { row, column } = view.cellAt(event.clientX, event.clientY);
    selection.extendTo(
      origin.row < 0 ? Math.max(sheet.rows.length - 1, firstRow) : Math.max(row, 0),
      origin.column < 0 ? Math.max(sheet.width - 1, 0) : Math.max(column, 0),
    );
    if (event !== start && origin.row >= 0 && origin.column >= 0) view.reveal(selection.corner.row, selection.corner.column);
    grid.showSelection();
  };
  extend(start);
  return extend;
}
