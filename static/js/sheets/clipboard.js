/** Blocks of cells as spreadsheets put them on the clipboard: tabs, line ends, and quotes where needed. */

export function toText(rows) {
  const quoted = (cell) => (/[\t\n\r]|^"/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((cells) => cells.map(quoted).join("\t")).join("\n");
}

export function fromText(pasted) {
  const text = pasted.toWellFormed().replace(/\r\n?/g, "\n").replace(/\n$/, "").replaceAll("\0", "");
  const cell = /(?:"([^"]*(?:""[^"]*)*)"|([^\t\n]*))(\t|\n|$)/y;
  const rows = [[]];
  for (;;) {
    const [, quoted, plain, end] = cell.exec(text);
    rows.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (!end) return rows;
    if (end === "\n") rows.push([]);
  }
}
