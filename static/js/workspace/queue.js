// Sends a few files at a time, and keeps the totals.
import { batchTransfer, nextBatch } from "./batches.js";
import { Transfer } from "./tus.js";

const AT_ONCE = 3;
const SPEED_WINDOW_MS = 5000;

/** Bytes per second, over the last few seconds. */
class Speedometer {
  #began = performance.now();
  #samples = [];

  add(bytes) {
    this.#samples.push({ at: performance.now(), bytes });
  }

  get speed() {
    const now = performance.now();
    this.#samples = this.#samples.filter(({ at }) => now - at < SPEED_WINDOW_MS);
    const span = Math.min(SPEED_WINDOW_MS, Math.max(250, now - this.#began));
    return (1000 * this.#samples.reduce((sum, { bytes }) => sum + bytes, 0)) / span;
  }
}

/** Emits "change" when its lists change, and "settled" when a file has arrived, failed or been cancelled. */
export class Queue extends EventTarget {
  // Each maps a path to its item.
  waiting = new Map();
  active = new Map();
  failed = new Map();
  done = { files: 0, bytes: 0, resumed: 0 };
  meter = new Speedometer();
  #waitingBytes = 0;
  #running = 0;

  constructor(endpoint) {
    super();
    this.endpoint = endpoint;
  }

  get busy() {
    return this.active.size + this.waiting.size > 0;
  }

  get totals() {
    const totals = { files: this.done.files + this.active.size + this.waiting.size, sent: this.done.bytes };
    totals.bytes = this.done.bytes + this.#waitingBytes;
    for (const { transfer } of this.active.values()) {
      totals.bytes += transfer.file.size;
      totals.sent += transfer.sent;
    }
    return totals;
  }

  add(picked) {
    if (!this.busy) {
      this.done = { files: 0, bytes: 0, resumed: 0 };
      this.meter = new Speedometer();
    }
    for (const { path, file } of picked) {
      const running = this.active.get(path)?.transfer.file;
      if (running?.size === file.size && running.lastModified === file.lastModified) continue;
      // The later choice replaces the file, so the earlier one must not arrive after it.
      this.failed.delete(path);
      this.#remove(path);
      const item = { path };
      item.transfer = new Transfer(this.endpoint, path, file, (bytes) => {
        item.meter.add(bytes);
        this.meter.add(bytes);
      });
      this.#enqueue(item);
    }
    this.#fill();
  }

  retryFailed() {
    for (const item of this.failed.values()) this.#enqueue(item);
    this.failed.clear();
    this.#fill();
  }

  async cancel(paths) {
    const ended = paths.map((path) => this.#remove(path));
    this.#fill();
    await Promise.all(ended);
    this.dispatchEvent(new Event("settled"));
  }

  #enqueue(item) {
    item.error = null;
    this.waiting.set(item.path, item);
    this.#waitingBytes += item.transfer.file.size;
  }

  #dequeue(item) {
    if (this.waiting.delete(item.path)) this.#waitingBytes -= item.transfer.file.size;
  }

  #remove(path) {
    const item = this.waiting.get(path) ?? this.active.get(path) ?? this.failed.get(path);
    if (!item) return null;
    this.#dequeue(item);
    this.active.delete(path);
    this.failed.delete(path);
    return (item.batch ?? item.transfer).cancel();
  }

  #fill() {
    for (const item of this.waiting.values()) {
      if (this.#running >= AT_ONCE) break;
      const batch = nextBatch(this.waiting.values());
      this.#running += 1;
      (batch.length ? this.#sendBatch(batch) : this.#send(item)).then(() => {
        this.#running -= 1;
        this.#fill();
        this.dispatchEvent(new Event("settled"));
      });
    }
    this.dispatchEvent(new Event("change"));
  }

  #activate(item) {
    this.#dequeue(item);
    item.meter = new Speedometer();
    this.active.set(item.path, item);
  }

  /** If the batch fails, its files go one by one, so that each says what is wrong with it. */
  async #sendBatch(items) {
    const batch = batchTransfer(this.endpoint, items, (bytes) => {
      this.meter.add(bytes);
      let left = batch.sent + bytes;
      for (const { transfer } of items) left -= transfer.sent = Math.min(left, transfer.file.size);
    });
    for (const item of items) {
      this.#activate(item);
      Object.assign(item, { batch, meter: this.meter });
    }
    const failure = await batch.run().then(() => null, (error) => error);
    if (failure) await batch.cancel();
    for (const item of items.filter((item) => this.active.get(item.path) === item)) {
      this.active.delete(item.path);
      Object.assign(item, { batch: null, alone: failure?.name !== "AbortError" });
      item.transfer.sent = 0;
      if (failure) this.#enqueue(item);
      else this.#countAsDone(item);
    }
  }

  async #send(item) {
    this.#activate(item);
    await item.transfer.run().catch((error) => (item.error = error.message));
    if (this.active.get(item.path) !== item) return; // It was cancelled.
    this.active.delete(item.path);
    if (item.error) this.failed.set(item.path, item);
    else this.#countAsDone(item);
  }

  #countAsDone({ transfer }) {
    this.done.files += 1;
    this.done.bytes += transfer.file.size;
    if (transfer.resumedAt) this.done.resumed += 1;
  }
}
