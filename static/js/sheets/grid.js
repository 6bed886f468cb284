import { toast } from "../site/toast.js";
import { editCommands, find, readCommands } from "./commands.js";
import { Editor } from "./editor.js";
import { followCell } from "./follow.js";
import { inspect, summarise } from "./inspector.js";
import { listenToKeyboard } from "./keyboard.js";
import { Marks } from "./marks.js";
import { rowFinder } from "./merge.js";
import { listenToPointer } from "./pointer.js";
import { Selection } from "./selection.js";
import { Sheet } from "./sheet.js";
import { Sync } from "./sync.js";
import { View } from "./view.js";

const STATUS_TEXTS = { saving: "Saving…", checking: "Saved, checking…", saved: "All changes saved" };

/** One table on a page, made from the template sheets/grid.html. */
class Grid {
  editable = false;
  table = null;
  /** How columns that describe each row are added, in a table that has such. */
  attributes = null;
  selection = new Selection();
  marks = new Marks();
  sheet = new Sheet((edits) => this.#edited(edits));
  part = (name) => this.root.querySelector(`[data-part="${name}"]`);

  constructor(root) {
    this.root = root;
    const { sheet, selection, marks, part } = this;
    const shared = { sheet, selection, isEditable: () => this.editable };
    this.view = new View({ ...shared, marks, scroller: part("scroller"), canvas: part("cells") });
    this.editor = new Editor({ ...shared, view: this.view, input: part("input"), list: part("suggestions") });
    this.sync = new Sync(this, root.dataset.sheet);
  }

  load({ id, file, sheet, rows, header_row: headerRow, fixed_headings: fixedHeadings = 0, fields, attributes, editable }) {
    const isFirst = !this.table;
    const before = { rows: this.sheet.rows, headerRow: this.sheet.headerRow };
    this.attributes = attributes;
    this.part("add-attribute").hidden = !attributes;
    this.table = { table: id, file, sheet };
    this.editable = editable;
    this.root.classList.toggle("editable", editable);
    this.root.classList.toggle("fixed", fixedHeadings > 0);
    this.root.classList.toggle("rowless", rows.length < 2);
    this.sheet.fixedHeadings = fixedHeadings;
    this.sheet.load(rows, headerRow && headerRow - 1);
    this.editor.suggestions.load(fields);
    this.marks.load([]);
    this.view.layOut();
    if (isFirst) this.#start();
    else this.#followCell(before);
    this.#showAll();
  }

  amend(rows) {
    this.sheet.amend(rows);
    this.view.layOut();
    this.#showAll();
  }

  run(name) {
    this.editor.commit();
    this.editor.focus();
    (readCommands[name] ?? (this.editable ? editCommands[name] : null))?.(this);
  }

  moveTo(row, column) {
    this.selection.moveTo(...this.#within(row, column));
    this.view.reveal(this.selection.row, this.selection.column);
    this.showSelection();
  }

  jumpTo(row, column) {
    this.view.centre(...this.#within(row, column));
    this.moveTo(row, column);
  }

  extendTo(row, column) {
    this.selection.extendTo(...this.#within(row, column));
    this.view.reveal(this.selection.corner.row, this.selection.corner.column);
    this.showSelection();
  }

  showSelection() {
    this.view.refreshSelection();
    this.editor.place();
    inspect(this);
  }

  showFindings(findings) {
    this.marks.load(findings);
    this.#showAll();
  }

  showStatus(status) {
    this.root.dataset.status = status;
    this.#say("status", this.editable ? STATUS_TEXTS[status] : "Read-only");
    if (status !== "saving") this.part("problem").hidden = true;
  }

  showProblem(text) {
    this.root.dataset.status = "failed";
    this.#say("status", this.sync.isSaved ? "" : "Not saved");
    this.#say("problem", text);
    this.part("problem").hidden = false;
  }

  announce(type) {
    this.root.dispatchEvent(new CustomEvent(type, { bubbles: true }));
  }

  /** Screen readers speak a live region each time that it is set. */
  #say(name, text) {
    if (this.part(name).textContent !== text) this.part(name).textContent = text;
  }

  #start() {
    const { root, part } = this;
    listenToKeyboard(this);
    listenToPointer(this);
    root.addEventListener("click", ({ target }) => {
      const command = target.closest("[data-command]")?.dataset.command;
      if (!command) return;
      target.closest("details")?.removeAttribute("open");
      this.run(command);
    });
    part("find").addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.editor.focus();
      if (event.key !== "Enter") return;
      event.preventDefault();
      if (event.target.value) find(this, event.target.value);
    });
    part("input").disabled = false;
    root.ariaBusy = false;
    const [row, column] = [Number(root.dataset.row), Number(root.dataset.column)];
    if (row || column) {
      this.jumpTo(row ? row - 1 : (this.sheet.headerRow ?? 0), column ? column - 1 : 0);
      this.editor.focus();
    } else {
      this.moveTo((this.sheet.headerRow ?? -1) + 1, this.sheet.hasFixedRows ? 1 : 0);
    }
  }

  /** Rows and columns that others have moved must not put another cell under the user's next keys. */
  #followCell(before) {
    const { sheet, selection } = this;
    if (before.rows.length < 2) return this.moveTo(1, selection.column);
    const [named, column] = followCell(before, sheet, selection.row, selection.column);
    const row = named ?? rowFinder(before.rows, sheet.rows, sheet.hasFixedRows)(selection.row);
    if (row === null && before.rows[selection.row]?.length) {
      toast("The row that you were in has been changed or removed elsewhere.", "warning");
    }
    if ((row ?? selection.row) !== selection.row || column !== selection.column) this.moveTo(row ?? selection.row, column);
  }

  #edited(edits) {
    for (const edit of edits) this.marks.follow(edit);
    this.sync.record(edits);
    this.view.layOut();
    this.#showAll();
  }

  #showAll() {
    const { selection } = this;
    const corner = this.#within(selection.corner.row, selection.corner.column);
    [selection.row, selection.column] = this.#within(selection.row, selection.column);
    selection.extendTo(...corner);
    const button = (command) => this.root.querySelector(`[data-command="${command}"]`);
    button("undo").disabled = !this.sheet.canUndo;
    button("redo").disabled = !this.sheet.canRedo;
    button("next-finding").hidden = !this.marks.next(0, 0);
    summarise(this);
    this.view.refresh();
    this.showSelection();
  }

  #within(row, column) {
    const clamp = (index, count) => Math.min(Math.max(index, 0), count - 1);
    return [clamp(row, this.view.rowCount), clamp(column, this.view.columnCount)];
  }
}

const grids = new Map();

function mount() {
  for (const root of document.querySelectorAll("[data-sheet]")) {
    if (!grids.has(root)) grids.set(root, new Grid(root));
  }
}

function unsaved() {
  for (const grid of grids.values()) grid.editor.commit();
  return [...grids.values()].filter((grid) => !grid.sync.isSaved);
}

/** Links and forms wait for the last edits, so that the next page or the download has them. */
async function afterSaving(event, goOn) {
  const waiting = unsaved().filter((grid) => grid.root.dataset.status !== "failed");
  if (!waiting.length) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if ((await Promise.all(waiting.map((grid) => grid.sync.flush()))).every(Boolean)) goOn();
}

const onLink = (event) => {
  const link = event.target.closest("a[href]");
  if (link && !event.ctrlKey && !event.metaKey) afterSaving(event, () => link.click());
};
const onSubmit = (event) => event.target.closest("dialog") || afterSaving(event, () => event.target.requestSubmit(event.submitter));

document.addEventListener("click", onLink, { capture: true });
document.addEventListener("submit", onSubmit, { capture: true });
document.addEventListener("htmx:load", mount);
window.addEventListener("beforeunload", (event) => unsaved().length && event.preventDefault());
mount();
