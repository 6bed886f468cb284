import { cellName } from "./sheet.js";
import { Suggestions } from "./suggestions.js";

const NARROWEST = 200;
const LIST_HEIGHT = 200;

/**
 * The one text field, which lies on the active cell and keeps the focus even while it is unseen.
 * So typing, dead keys, input methods and the clipboard work as they do in any field.
 */
export class Editor {
  isOpen = false;
  /** Opened by typing over the cell. Arrow keys then leave it, rather than move the caret. */
  isQuick = false;
  #awaitingClose = [];

  constructor({ input, list, sheet, selection, view, isEditable }) {
    Object.assign(this, { input, list, sheet, selection, view, isEditable });
    this.suggestions = new Suggestions({ list, input, sheet, onPick: () => this.commit() });
    input.addEventListener("input", () => {
      if (!this.isOpen) this.#start(true);
      this.suggestions.filter(input.value);
      this.place();
    });
    // Switching to another window, perhaps to copy something, does not end the edit.
    input.addEventListener("blur", () => document.hasFocus() && this.commit());
    view.scroller.addEventListener("scroll", () => this.isOpen && this.place(), { passive: true });
  }

  focus() {
    this.input.focus({ preventScroll: true });
    // A closing dialog gives back the focus but not the caret, without which typing goes nowhere.
    if (!this.isOpen) this.input.select();
  }

  open() {
    if (this.isOpen || this.#isReadOnly) return;
    this.input.value = this.sheet.cell(this.selection.row, this.selection.column);
    this.#start(false);
    this.suggestions.filter("");
    this.place();
    this.focus();
  }

  commit() {
    if (!this.isOpen) return;
    const { row, column } = this.selection;
    const value = this.suggestions.chosen?.value ?? this.input.value;
    const isNew = this.suggestions.chosen || value !== this.sheet.cell(row, column);
    this.cancel();
    if (isNew) this.sheet.write([[row, column, value], ...this.suggestions.companions(row, column, value)]);
  }

  cancel() {
    this.isOpen = false;
    this.input.value = "";
    this.input.inputMode = "none";
    this.input.classList.remove("open");
    this.suggestions.close();
    this.place();
    for (const resolve of this.#awaitingClose.splice(0)) resolve();
  }

  async closed() {
    while (this.isOpen) await new Promise((resolve) => this.#awaitingClose.push(resolve));
  }

  insert(text) {
    this.input.setRangeText(text, this.input.selectionStart, this.input.selectionEnd, "end");
    this.suggestions.filter(this.input.value);
    this.place();
  }

  place() {
    const { input, sheet } = this;
    const { row, column } = this.selection;
    const { clientWidth, clientHeight } = this.view.scroller;
    const box = this.view.boxOf(row, column);
    const width = Math.min(Math.max(box.width, NARROWEST, Math.min(input.value.length * 8, 480)), clientWidth);
    const left = Math.max(Math.min(box.left, clientWidth - width), 0);
    Object.assign(input.style, { left: `${left}px`, width: `${width}px`, height: `${box.height}px` });
    const height = this.isOpen ? Math.min(input.scrollHeight + 4, clientHeight / 2) : box.height;
    const top = Math.max(Math.min(box.top, clientHeight - height), 0);
    Object.assign(input.style, { top: `${top}px`, height: `${height}px` });
    const fitsBelow = top + height + LIST_HEIGHT < clientHeight || top < LIST_HEIGHT;
    this.list.classList.toggle("above", !fitsBelow);
    Object.assign(this.list.style, {
      left: `${left}px`,
      top: `${fitsBelow ? top + height : top}px`,
      minWidth: `${width}px`,
      maxWidth: `${clientWidth - left}px`,
    });
    input.readOnly = this.#isReadOnly;
    input.ariaLabel = `${cellName(row, column)}, ${sheet.heading(row, column)}`;
  }

  get #isReadOnly() {
    return !this.isEditable() || this.sheet.isLocked(this.selection.row, this.selection.column);
  }

  #start(isQuick) {
    const { row, column } = this.selection;
    Object.assign(this, { isOpen: true, isQuick });
    this.input.inputMode = "text";
    this.input.classList.add("open");
    this.view.reveal(row, column);
    this.suggestions.open(row, column);
  }
}
