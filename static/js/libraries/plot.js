// Draws one spectrum, or two in mirror, into an SVG at its size on the screen.
const MARGIN = { left: 44, right: 14, top: 8, bottom: 38 };
const LABEL = { width: 56, height: 13, room: 31, most: 40 };

function element(name, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  return node;
}

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const digits = Math.max(0, -Math.floor(Math.log10(step)));
  const found = [];
  for (let at = Math.ceil(low / step); at * step <= high; at++) found.push([at * step, (at * step).toFixed(digits)]);
  return found;
}

export class Plot {
  /** `sides` holds the peaks in view of each spectrum, the highest first. */
  constructor(svg, sides, [low, high], hasLabels) {
    const { width, height } = svg.getBoundingClientRect();
    Object.assign(this, { svg, sides, low, high });
    this.right = width - MARGIN.right;
    this.bottom = height - MARGIN.bottom;
    this.axis = sides.length > 1 ? (MARGIN.top + this.bottom) / 2 : this.bottom;
    // The highest peak in view fills the plot, and the scale says what it is of the base peak.
    this.ceiling = Math.max(...sides.map((peaks) => peaks[0]?.relative ?? 0)) || 100;
    this.overlay = element("g", {});
    svg.replaceChildren(
      ...this.#scales(),
      ...sides.flatMap((peaks, side) => this.#sticks(peaks, side)),
      ...(hasLabels ? sides.flatMap((peaks, side) => this.#labels(peaks, side)) : []),
      this.overlay,
    );
  }

  x(mz) {
    return MARGIN.left + ((mz - this.low) / (this.high - this.low)) * (this.right - MARGIN.left);
  }

  y(relative, side) {
    return this.axis + (side ? 1 : -1) * (relative / this.ceiling) * (this.axis - MARGIN.top - LABEL.room);
  }

  mzAt(x) {
    const share = Math.min(Math.max((x - MARGIN.left) / (this.right - MARGIN.left), 0), 1);
    return this.low + share * (this.high - this.low);
  }

  showSelection(from, to) {
    const [x, end] = [from, to].map((at) => this.x(this.mzAt(at))).sort((a, b) => a - b);
    const area = { class: "selection", x, y: MARGIN.top, width: end - x, height: this.bottom - MARGIN.top };
    this.overlay.replaceChildren(element("rect", area));
  }

  /** Name the highest peak near the pointer. */
  point(x, y) {
    const side = this.sides.length > 1 && y > this.axis ? 1 : 0;
    const peak = this.sides[side].find(({ mz }) => Math.abs(this.x(mz) - x) < 6);
    this.clear();
    if (!peak) return;
    const text = `${peak.mz.toFixed(4)} · ${peak.relative.toFixed(1)}%${peak.formula ? ` · ${peak.formula}` : ""}`;
    this.overlay.append(
      element("circle", { class: "pointed", cx: this.x(peak.mz), cy: this.y(peak.relative, side), r: 3 }),
      element("text", { class: "pointed", x: this.right, y: this.bottom + 33, "text-anchor": "end" }, text),
    );
  }

  clear() {
    this.overlay.replaceChildren();
  }

  *#scales() {
    for (const side of this.sides.keys()) {
      for (const [value, text] of ticks(0, this.ceiling, 5).slice(side)) {
        const y = this.y(value, side);
        yield element("path", { class: "gridline", d: `M${MARGIN.left} ${y}H${this.right}` });
        yield element("text", { x: MARGIN.left - 6, y: y + 4, "text-anchor": "end" }, `${text}%`);
      }
    }
    for (const [value, text] of ticks(this.low, this.high, Math.max(this.right / 80, 2))) {
      yield element("path", { class: "axis", d: `M${this.x(value)} ${this.bottom}v4` });
      yield element("text", { x: this.x(value), y: this.bottom + 17, "text-anchor": "middle" }, text);
    }
    yield element("path", { class: "axis", d: `M${MARGIN.left} ${this.axis}H${this.right}` });
    yield element("text", { x: (MARGIN.left + this.right) / 2, y: this.bottom + 33, "text-anchor": "middle" }, "m/z");
  }

  #sticks(peaks, side) {
    const isFaint = (peak) => this.sides.length > 1 && !peak.partner;
    return [true, false].map((faint) => {
      // The highest peak of each half pixel hides the others, so a profile spectrum stays quick.
      const sticks = new Map();
      for (const peak of peaks) {
        const x = Math.round(this.x(peak.mz) * 2) / 2;
        if (isFaint(peak) === faint && !sticks.has(x)) sticks.set(x, `M${x} ${this.axis}V${this.y(peak.relative, side)}`);
      }
      const classes = `line series-${side + 1}${faint ? " unmatched" : ""}`;
      return element("path", { class: classes, d: [...sticks.values()].join("") });
    });
  }

  /** A label needs room: no higher peak and no other label may cross it. */
  #labels(peaks, side) {
    const higher = [];
    const labels = [];
    for (const peak of peaks.slice(0, LABEL.most)) {
      const x = Math.min(Math.max(this.x(peak.mz), MARGIN.left + LABEL.width / 2), this.right - LABEL.width / 4);
      const y = this.y(peak.relative, side);
      const crosses = (other) => {
        const distance = Math.abs(other.x - x);
        return distance < LABEL.width / 2 || (other.isLabelled && distance < LABEL.width && Math.abs(other.y - y) < LABEL.height * (peak.formula || other.formula ? 2 : 1));
      };
      const isLabelled = peak.relative > this.ceiling / 100 && !higher.some(crosses);
      higher.push({ x, y, isLabelled, formula: peak.formula });
      const place = { class: "peak-label", x, y: y + (side ? 13 : -5), "text-anchor": "middle" };
      if (isLabelled) labels.push(element("text", place, peak.mz.toFixed(4)));
      if (isLabelled && peak.formula) labels.push(element("text", { ...place, class: "peak-formula", y: place.y - LABEL.height }, peak.formula));
    }
    return labels;
  }
}
