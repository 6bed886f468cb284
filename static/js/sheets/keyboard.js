import { copy, paste } from "./commands.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const SHORTCUTS = { z: "undo", y: "redo", d: "fill-down", r: "fill-right", a: "select-all" };

export function listenToKeyboard(grid) {
  const { editor } = grid;
  const { input } = editor;
  let tabLeaves = false;
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || event.key === "Shift") return;
    // Tab moves between cells, so Escape and then Tab is the way out of the grid.
    const leaves = tabLeaves && event.key === "Tab";
    tabLeaves = event.key === "Escape" && !editor.isOpen;
    if (!leaves && (editor.isOpen ? whileEditing : whileMoving)(grid, event) !== false) event.preventDefault();
  });
  for (const type of ["copy", "cut"]) {
    input.addEventListener(type, (event) => {
      if (editor.isOpen) return;
      event.preventDefault();
      event.clipboardData.setData("text/plain", copy(grid));
      if (type === "cut") grid.run("clear");
    });
  }
  input.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    event.preventDefault();
    if (editor.isOpen && !text.includes("\t")) {
      // A spreadsheet ends even a single cell with a line break.
      editor.insert(text.replace(/\r?\n$/, ""));
    } else {
      editor.cancel();
      if (grid.editable && text) paste(grid, text);
    }
  });
}

/** Both handlers return false to leave a key to the browser. */
function whileEditing(grid, event) {
  const { editor } = grid;
  const arrow = ARROWS[event.key];
  if (event.key === "Escape") return editor.cancel();
  if (event.key === "Enter" && event.altKey) return editor.insert("\n");
  if (arrow?.[0] && editor.suggestions.isOpen) return editor.suggestions.step(arrow[0]);
  if (event.key !== "Enter" && event.key !== "Tab" && !(arrow && editor.isQuick)) return false;
  editor.commit();
  if (event.key !== "Enter") return whileMoving(grid, event);
  const { row, column, tabbedFrom } = grid.selection;
  return event.shiftKey ? grid.moveTo(row - 1, column) : grid.moveTo(row + 1, tabbedFrom ?? column);
}

function whileMoving(grid, event) {
  const { selection } = grid;
  const { key, shiftKey } = event;
  // AltGr reports itself as Ctrl and Alt, and types a character.
  const command = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (key === "Enter" || key === "F2" || (key === "ArrowDown" && event.altKey)) return grid.editor.open();
  if (key === "Delete" || key === "Backspace") return grid.run("clear");
  if (key === "F8") return grid.run("next-finding");
  if (key === "Tab") return tab(grid, shiftKey ? -1 : 1);
  if (command && key === "f") return grid.part("find").select();
  if (command && key.toLowerCase() in SHORTCUTS) {
    return grid.run(shiftKey && key.toLowerCase() === "z" ? "redo" : SHORTCUTS[key.toLowerCase()]);
  }
  const target = !event.altKey && destination(grid, shiftKey ? selection.corner : selection, key, command);
  return target && (shiftKey ? grid.extendTo(...target) : grid.moveTo(...target));
}

function tab(grid, by) {
  const { row, column, tabbedFrom } = grid.selection;
  if (column + by < 0 || column + by >= grid.view.columnCount) return false;
  grid.moveTo(row, column + by);
  grid.selection.tabbedFrom = Math.min(tabbedFrom ?? column, column + by);
  return true;
}

function destination({ sheet, view }, { row, column }, key, far) {
  if (key in ARROWS) {
    const [down, across] = ARROWS[key];
    return far ? edgeOfData(sheet, row, column, down, across) : [row + down, column + across];
  }
  if (key === "Home") return [far ? 0 : row, 0];
  if (key === "End") return [far ? sheet.rows.length - 1 : row, sheet.width - 1];
  if (key === "PageUp" && !far) return [row - view.rowsPerPage, column];
  if (key === "PageDown" && !far) return [row + view.rowsPerPage, column];
  return false;
}

/** As in a spreadsheet: the end of this run of filled cells, or else the start of the next. */
function edgeOfData(sheet, row, column, down, across) {
  const isInside = (r, c) => (down ? r >= 0 && (down < 0 || r < sheet.rows.length) : c >= 0 && (across < 0 || c < sheet.width));
  const inRun = sheet.cell(row, column) && sheet.cell(row + down, column + across);
  while (isInside(row + down, column + across)) {
    if (inRun && !sheet.cell(row + down, column + across)) break;
    [row, column] = [row + down, column + across];
    if (!inRun && sheet.cell(row, column)) break;
  }
  return [row, column];
}
