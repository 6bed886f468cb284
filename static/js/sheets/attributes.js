/** Columns that describe each row, such as an SDRF's characteristics: adding one, and pasting several. */

import { toast } from "../site/toast.js";
import { counted } from "./dom.js";
import { headingKey, reshape, setCells } from "./sheet.js";

const keysOf = (headings) => new Set(headings.map(headingKey));
const headingsOf = ({ sheet }) => sheet.rows[sheet.headerRow] ?? [];
const isNumber = (text) => /^[-+]?[\d.,]+$/.test(text.trim());

/** The rows below the header that hold something, comments aside. */
function dataRows({ sheet }) {
  return sheet.rows.flatMap((cells, row) => (row > sheet.headerRow && cells.length && !/^#\D/.test(cells[0]) ? [row] : []));
}

/** Opens one of the grid's dialogs, and resolves to the value of the button that closed it. */
function ask(grid, name) {
  const dialog = grid.part(name);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      grid.editor.focus();
      resolve(dialog.returnValue);
    };
  });
}

/**
 * Write each `{ heading, cells }` into the column of that heading, which is made if there is none.
 * `cells` are pairs of row and text. It is one step for undo.
 */
function writeColumns(grid, columns) {
  const { sheet, attributes } = grid;
  const keys = headingsOf(grid).map(headingKey);
  const before = keysOf(attributes.before);
  const first = keys.findIndex((key) => before.has(key));
  const at = first < 0 ? sheet.width : first;
  const placed = columns.map(({ heading, cells }) => {
    const name = heading.trim();
    const full = /\[.*\]/.test(name) ? name : attributes.heading.replace("{}", () => name);
    const known = [name, full].map((text) => keys.indexOf(headingKey(text))).find((index) => name && index >= 0);
    return { heading: name && full, cells, known };
  });
  const added = placed.filter(({ known }) => known === undefined);
  const columnOf = (one) => (one.known === undefined ? at + added.indexOf(one) : one.known + (one.known >= at ? added.length : 0));
  const cells = [
    ...added.map((one) => [sheet.headerRow, columnOf(one), one.heading]),
    ...placed.flatMap((one) => one.cells.map(([row, text]) => [row, columnOf(one), text])),
  ];
  sheet.edit([...(added.length ? [reshape("insert-columns", at, added.length)] : []), setCells(cells)]);
  grid.jumpTo(placed[0].heading ? sheet.headerRow + 1 : sheet.headerRow, columnOf(placed[0]));
  return added.length;
}

export async function addAttribute(grid) {
  const input = grid.part("attribute-name");
  input.value = "";
  if ((await ask(grid, "attribute")) !== "add" || !input.value.trim()) return;
  if (!writeColumns(grid, [{ heading: input.value, cells: [] }])) toast("The table already has this attribute.", "info");
}

/** A column of the block that names rows of the table, and the row of each of its lines. */
function matchByName(grid, headings, lines) {
  const keys = headingsOf(grid).map(headingKey);
  for (const name of grid.attributes.names) {
    const column = keys.indexOf(headingKey(name));
    const rows = Map.groupBy(column < 0 ? [] : dataRows(grid), (row) => grid.sheet.cell(row, column).trim());
    const rowsOf = (cells, index) => (cells[index]?.trim() && rows.get(cells[index].trim())) || [];
    const index = headings.findIndex((heading, at) => {
      const found = lines.filter((cells) => rowsOf(cells, at).length).length;
      return headingKey(heading) === headingKey(name) ? found > 0 : 2 * found > lines.length;
    });
    if (index >= 0) return { index, rows: lines.map((cells) => rowsOf(cells, index)) };
  }
  return null;
}

/** `headings` are empty where the block came without. */
function pasteAttributes(grid, headings, lines, top) {
  const named = matchByName(grid, headings, lines);
  const below = dataRows(grid).filter((row) => row >= top);
  const rows = named?.rows ?? lines.map((_, line) => below.slice(line, line + 1));
  const columns = headings
    .map((heading, index) => ({ heading, cells: lines.flatMap((cells, line) => rows[line].map((row) => [row, cells[index] ?? ""])) }))
    .filter((_, index) => index !== named?.index);
  if (!columns.length) return toast("The block holds nothing but names.", "info");
  const added = writeColumns(grid, columns);
  const lost = lines.filter((cells, line) => cells.some(Boolean) && !rows[line].length);
  const done = `${added ? `Added ${counted(added, "attribute")}` : `Filled ${counted(columns.length, "column")}`}, ${named ? "matched by name" : "in the order of the rows"}.`;
  if (lost.length) {
    const why = named ? `no row here is named “${lost[0][named.index]}”` : "the table ends before them";
    return toast(`${done} Left out ${counted(lost.length, "row")}: ${why}.`, "warning");
  }
  return toast(headings[0] ? done : `${done} Give each a heading.`, "success");
}

/** Whether the first line of a block could be headings: words, all different, and none repeated below. */
function mayBeHeadings([first, ...lines]) {
  const isWords = first.every((text) => text.trim() && !isNumber(text)) && keysOf(first).size === first.length;
  return lines.length > 0 && isWords && first.every((text, column) => lines.every((cells) => cells[column] !== text));
}

/** The headings of the structural columns in which the block would replace values. */
function overwritten(grid, block) {
  const { sheet, selection } = grid;
  const structure = keysOf(grid.attributes.structure);
  const width = Math.max(...block.map((cells) => cells.length).slice(0, 1000));
  const isReplaced = (column) =>
    block.some((cells, line) => {
      const old = sheet.cell(selection.top + line, column);
      return old && old !== (cells[column - selection.left] ?? "");
    });
  // One column that is pasted below its heading is meant for that column.
  if (width === 1 && selection.top > sheet.headerRow) return [];
  return headingsOf(grid).filter((heading, column) => {
    const isHit = column >= selection.left && column < selection.left + width;
    return isHit && structure.has(headingKey(heading)) && isReplaced(column);
  });
}

/** Pastes a block as attributes where that is meant. Otherwise `pasteInPlace` does it, if need be after asking. */
export async function pasteWithCare(grid, block, pasteInPlace) {
  const { sheet, selection, attributes } = grid;
  const [first, ...lines] = block;
  const structure = keysOf(attributes.structure.filter((heading) => !attributes.names.includes(heading)));
  const isWholeTable = first.some((heading) => structure.has(headingKey(heading)));
  const isInPlace = first.every((text, index) => text === sheet.cell(sheet.headerRow, selection.left + index));
  const rows = dataRows(grid);
  // At the header the first line is headings. In the first row it is if the block has one line too many.
  const isAtTop = selection.top === sheet.headerRow || (selection.top === rows[0] && lines.length === rows.length);
  const hasHeadings = mayBeHeadings(block) && !isWholeTable;
  if (hasHeadings && isAtTop && rows.length && !(isInPlace && selection.top === sheet.headerRow)) {
    return pasteAttributes(grid, first, lines, 0);
  }
  const hit = [...new Set(overwritten(grid, block))];
  if (!hit.length) return pasteInPlace();
  grid.part("overwritten").textContent = hit.join(", ");
  grid.part("overwrite").querySelector("[value=add]").hidden = isWholeTable;
  const choice = await ask(grid, "overwrite");
  if (choice === "overwrite") return pasteInPlace();
  return choice === "add" ? pasteAttributes(grid, first.map(() => ""), block, selection.top) : undefined;
}
