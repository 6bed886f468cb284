import { toast } from "../site/toast.js";
import { addAttribute, pasteWithCare } from "./attributes.js";
import { fromText, toText } from "./clipboard.js";
import { counted } from "./dom.js";
import { reshape } from "./sheet.js";

/** What the toolbar and the keyboard can do to a table, by the names in `data-command`. */
export const editCommands = {
  undo: (grid) => showEdit(grid, grid.sheet.undo()),
  redo: (grid) => showEdit(grid, grid.sheet.redo()),
  clear: (grid) => fill(grid, () => ""),
  "fill-down": (grid) => fillDown(grid, (text) => text),
  "fill-series": (grid) => fillDown(grid, countOn),
  "fill-right": (grid) => fill(grid, (row) => grid.sheet.cell(row, grid.selection.left)),
  "rows-above": ({ sheet, selection }) => sheet.edit([reshape("insert-rows", selection.top, selection.height)]),
  "rows-below": ({ sheet, selection }) => sheet.edit([reshape("insert-rows", selection.bottom + 1, selection.height)]),
  "rows-delete": ({ sheet, selection }) => sheet.edit([reshape("delete-rows", selection.top, selection.height)]),
  "columns-left": (grid) => insertColumns(grid, grid.selection.left),
  "columns-right": (grid) => insertColumns(grid, grid.selection.right + 1),
  "columns-delete": ({ sheet, selection }) => {
    if (selection.left < sheet.fixedHeadings) toast("Only columns of your own can be deleted.", "info");
    else sheet.edit([reshape("delete-columns", selection.left, selection.width)]);
  },
  "attribute-add": addAttribute,
  "column-add": (grid) => {
    grid.moveTo(grid.sheet.headerRow, grid.sheet.width);
    grid.editor.open();
  },
};

export const readCommands = {
  "select-all": (grid) => {
    grid.selection.moveTo(0, 0);
    grid.selection.extendTo(Math.max(grid.sheet.rows.length - 1, 0), Math.max(grid.sheet.width - 1, 0));
    grid.showSelection();
  },
  "next-finding": (grid) => {
    const found = grid.marks.next(grid.selection.row, grid.selection.column);
    if (found) grid.jumpTo(found.row, found.column ?? 0);
  },
};

export function copy({ sheet, selection }) {
  return toText(selection.map((row, column) => sheet.cell(row, column)));
}

export function paste(grid, text) {
  const block = fromText(text);
  if (grid.sheet.hasFixedRows && grid.selection.left === 0) return pasteByName(grid, block);
  const inPlace = () => pasteInPlace(grid, block);
  return grid.attributes ? pasteWithCare(grid, block, inPlace) : inPlace();
}

/** A block is pasted from the selection's corner, and repeated where the selection is a multiple of it. */
function pasteInPlace(grid, block) {
  const { selection } = grid;
  const width = block.reduce((widest, cells) => Math.max(widest, cells.length), 0);
  const { top, left } = selection;
  const rows = selection.height % block.length ? block.length : selection.height;
  const columns = selection.width % width ? width : selection.width;
  selection.moveTo(top, left);
  selection.extendTo(top + rows - 1, left + columns - 1);
  fill(grid, (row, column) => block[(row - top) % block.length][(column - left) % width] ?? "");
  grid.showSelection();
  const beyond = grid.sheet.hasFixedRows ? top + rows - grid.sheet.rows.length : 0;
  if (beyond > 0) toast(`Left out ${counted(beyond, "row")} below the end of the table.`, "warning");
}

/** Where the rows are fixed, a block that starts with their names may have them in any order. */
function pasteByName({ sheet }, block) {
  const rows = new Map(sheet.rows.map(([name], row) => [name, row]));
  const rowOf = ([name]) => rows.get(name.trim()) ?? rows.get(name.trim().replace(/\.\w+$/, ""));
  const known = block.filter((cells) => rowOf(cells) !== undefined);
  sheet.write(known.flatMap((cells) => cells.map((value, column) => [rowOf(cells), column, value])));
  const unknown = block.filter((cells) => cells.some(Boolean) && rowOf(cells) === undefined);
  if (unknown.length) toast(`Left out ${counted(unknown.length, "row")}: no row here is named “${unknown[0][0]}”.`, "warning");
}

/** Go to the next cell that holds a text, going round. The browser's own search sees only what is drawn. */
export function find(grid, text) {
  const { rows } = grid.sheet;
  const wanted = text.toLowerCase();
  const start = Math.min(grid.selection.row, rows.length - 1);
  for (let step = 0; step <= rows.length && rows.length; step++) {
    const row = (start + step) % rows.length;
    const after = step ? -1 : grid.selection.column;
    const column = rows[row].findIndex((cell, index) => index > after && cell.toLowerCase().includes(wanted));
    if (column >= 0) return grid.jumpTo(row, column);
  }
  return toast(`No cell holds “${text}”.`, "info");
}

function fill({ sheet, selection }, valueOf) {
  sheet.write(selection.map((row, column) => [row, column, valueOf(row, column)]).flat());
}

/** The top row of the selection goes into the others. A single row is filled from the one above it. */
function fillDown(grid, derive) {
  const { sheet, selection } = grid;
  const above = selection.height === 1 ? selection.top - 1 : selection.top;
  const source = above === sheet.headerRow ? above + 1 : above;
  if (source < 0) return;
  const { suggestions } = grid.editor;
  const cells = selection
    .map((row, column) => [row, column, derive(sheet.cell(source, column), row - source)])
    .flat()
    .filter(([row]) => row > source);
  const companions = selection.width === 1 ? cells.flatMap((cell) => suggestions.companions(...cell)) : [];
  sheet.write([...cells, ...companions]);
}

/** Raises the last number in a text, keeping its zeros: S09.mzML goes on with S10.mzML. */
function countOn(text, by) {
  const raise = (digits) => String(BigInt(digits) + BigInt(by)).padStart(digits.length, "0");
  return text.replace(/\d+(?=\D*$)/, raise);
}

function insertColumns(grid, at) {
  const { sheet, selection } = grid;
  sheet.edit([reshape("insert-columns", at, selection.width)]);
  grid.moveTo(sheet.headerRow ?? selection.row, at);
  if (sheet.headerRow !== null) grid.editor.open();
}

function showEdit(grid, edit) {
  if (!edit) return;
  const { row, column } = grid.selection;
  if (edit.op === "set") grid.moveTo(edit.cells[0][0] - 1, edit.cells[0][1] - 1);
  else if (edit.op.endsWith("rows")) grid.moveTo(edit.at - 1, column);
  else grid.moveTo(row, edit.at - 1);
}
