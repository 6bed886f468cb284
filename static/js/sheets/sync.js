import { csrfHeaders } from "../site/csrf.js";
import { toast } from "../site/toast.js";
import { askWhoseChanges } from "./conflict.js";
import { merge } from "./merge.js";

const SAVE_DELAY = 80;
const WHILE_CHECKING = 120;
const WHILE_IDLE = 4000;

class Refused extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

async function request(url, body) {
  const headers = { ...csrfHeaders(), "Content-Type": "application/json" };
  const options = body && { method: "POST", headers, body: JSON.stringify(body) };
  const response = await fetch(url, { redirect: "manual", ...options });
  if (response.ok) return response.json();
  if (response.type === "opaqueredirect") throw new Refused(401, "You are signed out. Sign in again in another tab.");
  const { detail } = await response.json().catch(() => ({}));
  const fallback = response.status === 404 ? "This table is no longer there." : `The server answered ${response.status}.`;
  throw new Refused(response.status, detail ?? fallback);
}

/** Keeps a grid and the server in step, one request at a time: loads, saves, and fetches findings. */
export class Sync {
  /** The rows as the server had them at `#revision`, and the edits that it has not confirmed. */
  #base = [];
  #baseHeaderRow = null;
  #revision = null;
  #edits = [];
  #checked = null;
  #checks = 0;
  #timer = 0;
  #busy = false;
  #waiting = [];

  constructor(grid, url) {
    Object.assign(this, { grid, url });
    for (const type of ["visibilitychange", "status-changed"]) document.addEventListener(type, () => this.#soon(0));
    this.#soon(0);
  }

  get isSaved() {
    return this.#edits.length === 0;
  }

  record(edits) {
    this.#edits.push(...edits);
    this.grid.showStatus("saving");
    this.#soon(SAVE_DELAY);
  }

  /** Resolves to whether everything is saved, after the next attempt. */
  flush() {
    this.#soon(0);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** The `[row, column, value]` that fix a rule's findings in the table as it is now, listed or not. */
  async fixesFor(rule) {
    const { revision, cells } = await request(`${this.url}/fixes?${new URLSearchParams({ rule })}`);
    if (!this.isSaved || revision !== this.#revision) throw new Refused(409, "The table has changed meanwhile. Try again.");
    return cells.map(([row, column, value]) => [row - 1, column - 1, value]);
  }

  #soon(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#turn(), delay);
  }

  async #turn() {
    if (this.#busy || (this.isSaved && !this.grid.root.isConnected)) return;
    this.#busy = true;
    let delay = WHILE_IDLE;
    try {
      if (this.#revision === null) this.#adopt(await request(this.url));
      while (!this.isSaved) await this.#save();
      this.#release();
      if (!document.hidden) delay = await this.#poll();
      if (!this.isSaved) delay = SAVE_DELAY;
    } catch (problem) {
      const reason = problem instanceof Refused ? problem.message : "The server cannot be reached. Trying again.";
      this.grid.showProblem(this.isSaved ? reason : `Your last changes are not saved yet. ${reason}`);
      this.#release();
      if (!(problem instanceof Refused || problem instanceof TypeError)) throw problem;
    } finally {
      this.#busy = false;
      this.#soon(delay);
    }
  }

  #release() {
    for (const resolve of this.#waiting.splice(0)) resolve(this.isSaved);
  }

  #adopt(table) {
    this.#base = table.rows;
    this.#revision = table.revision;
    this.#edits = [];
    this.#checked = null;
    this.grid.load(table);
    this.#baseHeaderRow = this.grid.sheet.headerRow;
  }

  async #save() {
    const { sheet } = this.grid;
    const [edits, rows, headerRow] = [this.#edits.slice(), sheet.rows.slice(), sheet.headerRow];
    try {
      const saved = await request(this.url, { revision: this.#revision, edits });
      this.#edits.splice(0, edits.length);
      [this.#base, this.#baseHeaderRow, this.#revision] = [saved.rows ?? rows, headerRow, saved.revision];
      if (saved.rows && this.isSaved) this.grid.amend(saved.rows);
      [this.#checked, this.#checks] = [null, 0];
      this.grid.announce("grid:saved");
      this.grid.announce("submission-changed");
    } catch (problem) {
      if ([413, 422].includes(problem.status)) return this.#takeBack(problem);
      if (problem.status !== 409) throw problem;
      const theirs = await request(this.url);
      if (!theirs.editable || theirs.revision === this.#revision) throw problem;
      await this.#reconcile(theirs);
    }
  }

  /** Edits that can never be saved would block all later ones. */
  async #takeBack(problem) {
    this.#adopt(await request(this.url));
    toast(`Your last change was taken back. ${problem.message}`);
  }

  async #reconcile(theirs) {
    const { sheet, part, editor } = this.grid;
    // A cell that is half typed belongs to the table as the user still sees it.
    await editor.closed();
    const mine = sheet.rows.slice();
    const merged = merge({
      base: this.#base,
      edits: this.#edits,
      mine,
      theirs: theirs.rows,
      headerRow: this.#baseHeaderRow,
      theirHeaderRow: theirs.header_row && theirs.header_row - 1,
      byName: sheet.hasFixedRows,
    });
    const mustAsk = merged?.clashes.length !== 0;
    const keepMine = !mustAsk || (await askWhoseChanges(part, merged?.clashes, mine));
    if (mustAsk) editor.focus();
    this.#adopt(theirs);
    if (merged) {
      const won = keepMine ? merged.clashes.map(({ row, column, mine }) => [row, column, mine]) : [];
      sheet.write([...merged.cells, ...won]);
    } else if (keepMine) {
      const named = new Map(mine.map((cells) => [cells[0], cells]));
      const wanted = sheet.hasFixedRows ? theirs.rows.map((cells) => named.get(cells[0]) ?? cells) : mine;
      sheet.write(everyCell(wanted, theirs.rows));
    }
  }

  /** Returns how long to wait before the next time. */
  async #poll() {
    const state = await request(`${this.url}/findings?known=${this.#checked ?? ""}`);
    if (!this.isSaved) return SAVE_DELAY;
    if (state.revision !== this.#revision || state.editable !== this.grid.editable) {
      if (this.grid.editor.isOpen) return WHILE_IDLE;
      const table = await request(this.url);
      // An edit that began meanwhile is merged when it is saved.
      if (this.isSaved && !this.grid.editor.isOpen) this.#adopt(table);
      return 0;
    }
    this.grid.showStatus(state.checked === null ? "checking" : "saved");
    if (state.checked === null) return Math.min(WHILE_CHECKING * (1 + this.#checks++ / 8), WHILE_IDLE);
    if (state.findings) {
      this.#checked = state.checked;
      this.grid.showFindings(state.findings);
      this.grid.announce("grid:checked");
    }
    return WHILE_IDLE;
  }
}

/** The cells to write so that the table `old` becomes `wanted`. */
function everyCell(wanted, old) {
  return (wanted.length > old.length ? wanted : old).flatMap((_, row) => {
    const width = Math.max(wanted[row]?.length ?? 0, old[row]?.length ?? 0);
    return Array.from({ length: width }, (_, column) => [row, column, wanted[row]?.[column] ?? ""]);
  });
}
