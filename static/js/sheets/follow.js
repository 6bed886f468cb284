/** Finds the cell that the user was on, in a table whose rows or columns someone else has moved. */

const KEY_COLUMNS = 40;

const cellOf = (rows, row, column) => rows[row]?.[column] ?? "";
const placesOf = (values, wanted) => values.flatMap((value, index) => (value === wanted ? [index] : []));

/** Headings repeat, so the third of its name stays the third, unless the value below tells them apart. */
function followColumn(before, after, column) {
  if (before.headerRow === null || after.headerRow === null) return column;
  const [old, now] = [before, after].map(({ rows, headerRow }) => rows[headerRow] ?? []);
  if (!old[column]) return column;
  const alike = placesOf(now, old[column]);
  const below = cellOf(before.rows, before.headerRow + 1, column);
  const exact = alike.filter((index) => cellOf(after.rows, after.headerRow + 1, index) === below);
  if (alike.length > 1 && exact.length === 1) return exact[0];
  return alike[placesOf(old, old[column]).indexOf(column)] ?? alike.at(-1) ?? column;
}

/** Each value that no other row has votes for the row that has it now. */
function followRow(before, after, row) {
  if (row === before.headerRow) return after.headerRow ?? row;
  const votes = new Map();
  (before.rows[row] ?? []).slice(0, before.headerRow === null ? 1 : KEY_COLUMNS).forEach((value, column) => {
    const inColumn = ({ rows }, index) => placesOf(rows.map((cells) => cells[index]), value);
    if (!value || inColumn(before, column).length > 1) return;
    const places = inColumn(after, followColumn(before, after, column));
    if (places.length === 1) votes.set(places[0], (votes.get(places[0]) ?? 0) + 1);
  });
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0] ?? null;
}

/** `before` and `after` have `rows` and `headerRow`. The row is null where nothing identifies it. */
export function followCell(before, after, row, column) {
  return [followRow(before, after, row), followColumn(before, after, column)];
}
