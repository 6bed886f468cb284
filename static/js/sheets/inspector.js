import { toast } from "../site/toast.js";
import { counted, element } from "./dom.js";
import { cellName } from "./sheet.js";

const SEVERITY_NAMES = { error: "Error", todo: "To fill in", warning: "Warning", info: "Note" };
const LONGEST_FIX_SHOWN = 40;

/** Shows the active cell in full: its value, what its column takes, and its findings with their suggested fixes. */
export function inspect(grid) {
  const { sheet, marks, part } = grid;
  const { row, column } = grid.selection;
  const isHeading = sheet.isHeading(row, column);
  part("address").textContent = cellName(row, column);
  part("heading").textContent = isHeading ? "Heading" : sheet.heading(row, column);
  part("value").textContent = sheet.cell(row, column);
  part("help").textContent = grid.editor.suggestions.fieldAt(row, column)?.help ?? "";
  const wider = isHeading ? [...marks.at(null, column), ...marks.at(null, null)] : [];
  const findings = [...marks.at(row, column), ...marks.at(row, null), ...wider];
  part("findings").replaceChildren(...findings.map((found) => describe(found, grid)));

  const comment = part("comment");
  if (comment && grid.table) {
    const url = new URL(comment.href);
    const place = { ...grid.table, row: row + 1, column: column + 1, heading: sheet.heading(row, column) };
    for (const [name, value] of Object.entries(place)) url.searchParams.set(name, value ?? "");
    comment.href = url;
  }
}

export function summarise({ marks, part }) {
  const badges = Object.entries(SEVERITY_NAMES).flatMap(([severity, name]) => {
    const all = marks.all.filter((found) => found.severity === severity);
    const count = counted(all.length, severity === "todo" ? "empty cell" : name.toLowerCase());
    const text = all.some((found) => found.has_unlisted) ? `${count} or more` : count;
    return all.length ? [element("span", { className: `badge ${severity}` }, text)] : [];
  });
  part("counts").replaceChildren(...badges);
}

function describe(found, grid) {
  const text = element("p", {}, element("strong", {}, found.message), " ", found.hint);
  const badge = element("span", { className: `badge ${found.severity}` }, SEVERITY_NAMES[found.severity]);
  return element("li", {}, badge, text, ...(grid.editable && isFixable(found) ? fixButtons(found, grid) : []));
}

const isFixable = ({ fix, row, column }) => fix !== null && row !== null && column !== null;

function fixButtons(found, grid) {
  const button = (label, fix) => {
    const onclick = () => {
      grid.editor.focus();
      fix();
    };
    return element("button", { type: "button", className: "button small", onclick }, label);
  };
  const write = (cells) => grid.sheet.write(cells);
  const fixListed = (findings) => () => write(findings.map(({ row, column, fix }) => [row, column, fix]));
  const shown = found.fix.length > LONGEST_FIX_SHOWN ? `${found.fix.slice(0, LONGEST_FIX_SHOWN)}…` : found.fix;
  const one = button(found.fix ? `Change to “${shown}”` : "Empty the cell", fixListed([found]));
  if (found.has_unlisted) {
    const fixAll = () => grid.sync.fixesFor(found.rule).then(write, (problem) => toast(problem.message));
    return [one, button("Fix all like this", fixAll)];
  }
  const alike = grid.marks.all.filter((other) => other.rule === found.rule && isFixable(other));
  return alike.length > 1 ? [one, button(`Fix all ${alike.length.toLocaleString("en")} like this`, fixListed(alike))] : [one];
}
