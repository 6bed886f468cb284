/** Carries unsaved edits over to a table that someone else has changed meanwhile. */

const cellOf = (cells, column) => cells?.[column] ?? "";
const signature = (cells = []) => JSON.stringify(cells.slice(0, cells.findLastIndex(Boolean) + 1));

function sameRows(one, other) {
  const longer = one.length > other.length ? one : other;
  return longer.every((_, row) => signature(one[row]) === signature(other[row]));
}

function rowsBySignature(rows) {
  const places = new Map();
  rows.forEach((cells, row) => {
    const key = signature(cells);
    if (!places.has(key)) places.set(key, []);
    places.get(key).push(row);
  });
  return places;
}

/**
 * Gives a function that says where a row of `base` is in `theirs`, or null when that is not certain.
 * `byName` says that the first cell tells the rows apart.
 */
export function rowFinder(base, theirs, byName) {
  if (byName) {
    const places = new Map(theirs.map(([name], row) => [name, row]));
    return (row) => places.get(base[row]?.[0]) ?? null;
  }
  const before = rowsBySignature(base);
  const after = rowsBySignature(theirs);
  const moves = new Map();
  for (const [key, rows] of before) {
    if (rows.length === 1 && after.get(key)?.length === 1) moves.set(rows[0], after.get(key)[0]);
  }
  const noneMoved = [...moves].every(([from, to]) => from === to);
  return (row) => {
    if (moves.has(row)) return moves.get(row);
    if (!noneMoved) return null;
    if (row >= base.length) return row >= theirs.length ? row : null;
    if (theirs.length < base.length) return null;
    if (signature(base[row]) === signature(theirs[row])) return row;
    const kept = base[row].filter((value, column) => value && value === cellOf(theirs[row], column));
    const isSameRow = 2 * kept.length >= base[row].filter(Boolean).length && !before.has(signature(theirs[row]));
    return isSameRow ? row : null;
  };
}

/**
 * `base` is the table on which `edits` were made, giving `mine`; `theirs` is what the server has now.
 * Returns the `cells` that can be set in theirs without harm, and the `clashes`: cells that both changed.
 * Returns null when rows or columns have moved so that an edit's place is in doubt.
 */
export function merge({ base, edits, mine, theirs, headerRow, theirHeaderRow, byName }) {
  if (sameRows(mine, theirs)) return { cells: [], clashes: [] };
  if (edits.some((edit) => edit.op !== "set")) return null;
  const findRow = rowFinder(base, theirs, byName);
  const merged = { cells: [], clashes: [] };
  const seen = new Set();
  for (const cell of edits.flatMap((edit) => edit.cells)) {
    const [from, column] = [cell[0] - 1, cell[1] - 1];
    const [old, value] = [cellOf(base[from], column), cellOf(mine[from], column)];
    if (old === value || seen.has(`${from},${column}`)) continue;
    seen.add(`${from},${column}`);
    const row = findRow(from);
    if (row === null) return null;
    // Headings repeat, so all those up to this column must be as they were. Without a header, the values must.
    const [was, is] = headerRow === null ? [base[from], theirs[row]] : [base[headerRow], theirs[theirHeaderRow]];
    const compared = headerRow === null ? column : column + 1;
    if (signature(was?.slice(0, compared)) !== signature(is?.slice(0, compared))) return null;
    const current = cellOf(theirs[row], column);
    if (current === old) merged.cells.push([row, column, value]);
    else if (current !== value) merged.clashes.push({ row, column, mine: value, theirs: current });
  }
  return merged;
}
