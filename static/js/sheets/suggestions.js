import { element } from "./dom.js";
import { headingKey } from "./sheet.js";

const MOST_SHOWN = 40;
const MOST_ROWS_SEARCHED = 5000;

/** What the kind says about each heading, and the list of values offered while a cell is edited. */
export class Suggestions {
  #fields = new Map();
  #choices = [];
  #shown = [];
  #chosen = -1;

  constructor({ list, input, sheet, onPick }) {
    Object.assign(this, { list, input, sheet });
    // The cell's editor must keep the focus.
    list.addEventListener("mousedown", (event) => event.preventDefault());
    list.addEventListener("click", (event) => {
      this.#chosen = [...list.children].indexOf(event.target.closest("li"));
      if (this.chosen) onPick();
    });
  }

  load(fields) {
    this.#fields = new Map(fields.map((field) => [headingKey(field.heading), field]));
  }

  fieldAt(row, column) {
    return this.#fields.get(headingKey(this.sheet.heading(row, column)));
  }

  get chosen() {
    return this.#shown[this.#chosen];
  }

  get isOpen() {
    return this.#shown.length > 0;
  }

  /** The cells of the row that a value brings with it, such as an organism's taxonomy id. */
  companions(row, column, value) {
    const { sheet } = this;
    if (sheet.headerRow === null || row <= sheet.headerRow) return [];
    const choice = this.fieldAt(row, column)?.choices.find((candidate) => candidate.value === value);
    const keys = (sheet.rows[sheet.headerRow] ?? []).map(headingKey);
    return Object.entries(choice?.also ?? {}).flatMap(([heading, text]) => {
      // Headings repeat, and a companion stands to the right of its value if it can.
      const right = keys.indexOf(headingKey(heading), column);
      const target = right >= 0 ? right : keys.indexOf(headingKey(heading));
      return target >= 0 ? [[row, target, text]] : [];
    });
  }

  open(row, column) {
    if (this.sheet.isHeading(row, column)) {
      this.#choices = [...this.#fields.values()].map(({ heading }) => ({ value: heading }));
      return;
    }
    const offered = this.fieldAt(row, column)?.choices ?? [];
    const known = new Set(offered.map(({ value }) => value));
    this.#choices = [...offered, ...this.#repeatedIn(column).filter(({ value }) => !known.has(value))];
  }

  filter(typed) {
    const wanted = typed.trim().toLowerCase();
    const starts = ({ value }) => value.toLowerCase().startsWith(wanted);
    this.#shown = this.#choices
      .filter(({ value, note }) => `${value} ${note ?? ""}`.toLowerCase().includes(wanted))
      .sort((a, b) => starts(b) - starts(a))
      .slice(0, MOST_SHOWN);
    this.#chosen = -1;
    this.list.replaceChildren(
      ...this.#shown.map(({ value, note }, index) =>
        element("li", { role: "option", id: `${this.list.id}-${index}` }, value, element("small", {}, note ?? "")),
      ),
    );
    this.list.hidden = !this.isOpen;
    this.input.removeAttribute("aria-activedescendant");
  }

  step(by) {
    this.#chosen = Math.min(Math.max(this.#chosen + by, 0), this.#shown.length - 1);
    [...this.list.children].forEach((option, index) => (option.ariaSelected = index === this.#chosen));
    const option = this.list.children[this.#chosen];
    this.input.setAttribute("aria-activedescendant", option.id);
    option.scrollIntoView({ block: "nearest" });
  }

  close() {
    this.#choices = [];
    this.filter("");
  }

  /** Words that a column holds more than once are likely to be wanted again. */
  #repeatedIn(column) {
    const { rows, headerRow } = this.sheet;
    if (headerRow === null) return [];
    const counts = new Map();
    for (const cells of rows.slice(headerRow + 1, MOST_ROWS_SEARCHED)) {
      if (/\p{L}/u.test(cells[column] ?? "")) counts.set(cells[column], (counts.get(cells[column]) ?? 0) + 1);
    }
    return [...counts].filter(([, count]) => count > 1).map(([value]) => ({ value }));
  }
}
