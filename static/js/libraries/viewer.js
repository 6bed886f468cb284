// <spectrum-viewer>: a plot that zooms, and the table of the peaks in view.
import { Plot } from "./plot.js";

const MOST_ROWS = 500;
const NARROWEST = 0.01;
const LEAST_DRAG = 5;
const KEYS = { "+": "in", "=": "in", "-": "out", 0: "reset", ArrowLeft: "left", ArrowRight: "right" };
const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const precise = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });

/** The peaks of each spectrum, the highest first and without zeros. A matched peak knows its partner. */
function readSides({ spectra, matches = [] }) {
  const sides = spectra.map(({ mz, intensity, formulas = {} }) => {
    const base = intensity.reduce((a, b) => Math.max(a, b));
    return mz.map((value, at) => ({ mz: value, intensity: intensity[at], relative: (100 * intensity[at]) / base, formula: formulas[at] }));
  });
  for (const [above, below] of matches) {
    sides[0][above].partner = sides[1][below];
    sides[1][below].partner = sides[0][above];
  }
  return sides.map((peaks) => peaks.filter(({ intensity }) => intensity).sort((a, b) => b.intensity - a.intensity));
}

class SpectrumViewer extends HTMLElement {
  #order = "mz";

  connectedCallback() {
    const data = JSON.parse(this.dataset.plot);
    this.sides = readSides(data);
    this.hasFormulas = Object.keys(data.spectra[0].formulas ?? {}).length > 0;
    this.zeros = data.spectra[0].mz.length - this.sides[0].length;
    const low = Math.min(...data.spectra.map(({ mz }) => mz[0]));
    const high = Math.max(...data.spectra.map(({ mz }) => mz.at(-1)));
    const room = Math.max((high - low) / 20, 5);
    this.extent = [Math.max(Math.floor(low - room), 0), Math.ceil(high + room)];
    this.svg = this.#part("plot");
    this.#listen();
    this.#show(...this.extent);
    new ResizeObserver(() => this.#draw()).observe(this.svg);
  }

  #part(name) {
    return this.querySelector(`[data-part=${name}]`);
  }

  #listen() {
    this.addEventListener("click", ({ target }) => {
      if (target.dataset.do) this.#do(target.dataset.do);
      if (target.dataset.sort) this.#sortBy(target);
    });
    this.addEventListener("change", () => {
      const [low, high] = ["from", "to"].map((name) => this.#part(name).valueAsNumber);
      this.#show(low || this.extent[0], high > (low || 0) ? high : this.extent[1]);
    });
    this.svg.addEventListener("keydown", (event) => {
      if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.#do(KEYS[event.key]);
    });
    this.svg.addEventListener("dblclick", () => this.#do("reset"));
    this.#listenToPointer();
  }

  #listenToPointer() {
    let start = null;
    const on = (name, handle) =>
      this.svg.addEventListener(name, (event) => {
        const { left, top } = this.svg.getBoundingClientRect();
        handle(event.clientX - left, event.clientY - top, event);
      });
    on("pointerdown", (x, y, { button, pointerId }) => {
      if (button) return;
      start = x;
      this.svg.setPointerCapture(pointerId);
      this.plot.point(x, y);
    });
    on("pointermove", (x, y) => (start === null ? this.plot.point(x, y) : this.plot.showSelection(start, x)));
    on("pointerup", (x) => {
      if (start !== null && Math.abs(x - start) >= LEAST_DRAG) {
        this.#show(this.plot.mzAt(Math.min(start, x)), this.plot.mzAt(Math.max(start, x)));
      }
      start = null;
    });
    on("pointercancel", () => {
      start = null;
      this.plot.clear();
    });
    on("pointerleave", (x, y, { pointerType }) => pointerType === "mouse" && this.plot.clear());
  }

  #do(command) {
    const [low, high] = this.range;
    const quarter = (high - low) / 4;
    const ranges = {
      in: [low + quarter, high - quarter],
      out: [low - 2 * quarter, high + 2 * quarter],
      left: [low - quarter, high - quarter],
      right: [low + quarter, high + quarter],
      reset: this.extent,
    };
    this.#show(...ranges[command]);
  }

  #show(low, high) {
    const [first, last] = this.extent;
    const width = Math.min(Math.max(high - low, NARROWEST), last - first);
    const start = Math.min(Math.max(low, first), last - width);
    this.range = [start, start + width].map((mz) => Number(mz.toFixed(width > 20 ? 2 : 4)));
    [this.#part("from").value, this.#part("to").value] = this.range;
    this.inView = this.sides.map((peaks) => peaks.filter(({ mz }) => mz >= this.range[0] && mz <= this.range[1]));
    this.#draw();
    this.#list();
  }

  #draw() {
    this.plot = new Plot(this.svg, this.inView, this.range, this.#part("labels").checked);
  }

  #sortBy(button) {
    this.#order = button.dataset.sort;
    this.querySelector("[aria-sort]").removeAttribute("aria-sort");
    button.parentElement.setAttribute("aria-sort", this.#order === "mz" ? "ascending" : "descending");
    this.#list();
  }

  #list() {
    const peaks = this.inView[0].slice(0, MOST_ROWS);
    if (this.#order === "mz") peaks.sort((a, b) => a.mz - b.mz);
    const rows = peaks.map(({ mz, intensity, relative, partner, formula }) => {
      const row = document.createElement("tr");
      const last = this.sides.length > 1 ? (partner?.mz.toFixed(4) ?? "") : relative.toFixed(1);
      for (const text of [mz.toFixed(4), (intensity < 1000 ? precise : whole).format(intensity), last]) {
        Object.assign(row.insertCell(), { className: "number", textContent: text });
      }
      if (this.hasFormulas) row.insertCell().textContent = formula ?? "";
      return row;
    });
    this.#part("rows").replaceChildren(...rows);
    const [shown, all] = [this.inView[0].length, this.sides[0].length];
    const listed = shown > MOST_ROWS ? ` The ${MOST_ROWS} highest are listed.` : "";
    const zeros = this.zeros ? ` Points at zero, left out: ${whole.format(this.zeros)}.` : "";
    this.#part("count").textContent = `${whole.format(shown)} of ${whole.format(all)} peaks in view.${listed}${zeros}`;
  }
}

customElements.define("spectrum-viewer", SpectrumViewer);
