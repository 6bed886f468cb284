// One file's way to the server, by the tus 1.0.0 protocol.
import { csrfHeaders } from "../site/csrf.js";
import * as unfinished from "./unfinished.js";

const MIB = 1024 * 1024;
const SMALLEST_CHUNK = MIB / 2;
const FIRST_CHUNK = 8 * MIB;
const LARGEST_CHUNK = 32 * MIB;
// A dropped connection loses the chunk under way, so chunks grow only while they are this quick.
const QUICK_CHUNK_MS = 8_000;
const STALLED_MS = 120_000;
const LONGEST_PAUSE_MS = 30_000;
// A connection may be down for any time. A server that keeps answering with an error is given up on.
const MOST_SERVER_ERRORS = 6;
const PASSING_STATUSES = new Set([0, 408, 423, 429, 502, 503, 504]);

class ServerError extends Error {
  constructor(xhr) {
    const detail = typeof xhr.response?.detail === "string" ? xhr.response.detail : null;
    const signedOut = xhr.status === 401 && "You have been signed out. Sign in again, then choose the file again.";
    super(signedOut || detail || `The server refused the file (HTTP ${xhr.status}).`);
    this.status = xhr.status;
    this.explained = detail !== null;
  }
}

export class Transfer {
  /** Bytes that have left the browser, including those of the chunk under way. */
  sent = 0;
  /** Where an upload from an earlier visit was picked up. */
  resumedAt = 0;
  reconnecting = false;

  #location;
  #offset = null;
  #chunk = FIRST_CHUNK;
  #cancelled = new AbortController();

  /** With `batch`, the file holds the bytes of all the files that it lists. */
  constructor(endpoint, path, file, onBytes, batch = null) {
    Object.assign(this, { endpoint, path, file, onBytes, batch });
  }

  /** Resolves when the server holds every byte. May be called again after it has failed. */
  async run() {
    this.#location ??= unfinished.find(this);
    this.#offset = null;
    let failures = 0;
    let serverErrors = 0;
    while (this.#offset !== this.file.size) {
      try {
        if (!this.#location) await this.#create();
        else if (this.#offset === null) await this.#askOffset();
        else {
          await this.#sendChunk();
          failures = serverErrors = 0;
        }
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        const passing = PASSING_STATUSES.has(error.status);
        if (!passing && !(this.#mayRecover(error) && ++serverErrors < MOST_SERVER_ERRORS)) throw error;
        await this.#requireReadable();
        this.#offset = null;
        this.#chunk = Math.max(SMALLEST_CHUNK, this.#chunk / 2);
        this.reconnecting = passing;
        await this.#pause(Math.min(LONGEST_PAUSE_MS, 500 * 2 ** failures++));
      }
    }
    unfinished.forget(this);
  }

  async cancel() {
    if (this.#cancelled.signal.aborted) return;
    this.#cancelled.abort();
    unfinished.forget(this);
    if (this.#location) await terminate(this.#location);
  }

  #mayRecover({ status, explained }) {
    // A 409 to a chunk is a disagreement about the offset; a bare 413 is a proxy that wants smaller chunks.
    const aboutChunk = this.#offset !== null && (status === 409 || (status === 413 && !explained));
    return aboutChunk || status === 500;
  }

  async #create() {
    const name = btoa(String.fromCharCode(...new TextEncoder().encode(this.path)));
    const headers = { "Upload-Length": this.file.size, "Upload-Metadata": `filename ${name}` };
    const xhr = await (this.batch ? this.#createBatch() : this.#request("POST", this.endpoint, headers));
    // Only the path: behind a proxy the server may know itself by another scheme or host.
    this.#location = new URL(xhr.getResponseHeader("Location"), location.href).pathname;
    this.#offset = this.sent = 0;
    if (!this.batch) unfinished.remember(this, this.#location);
  }

  #createBatch() {
    const body = JSON.stringify({ files: this.batch });
    return this.#request("POST", `${this.endpoint}/batches`, { "Content-Type": "application/json" }, body);
  }

  async #askOffset() {
    try {
      const xhr = await this.#request("HEAD", this.#location);
      const offset = Number(xhr.getResponseHeader("Upload-Offset"));
      if (!this.sent) this.resumedAt = offset;
      this.#offset = this.sent = offset;
    } catch (error) {
      if (error.status !== 404 && error.status !== 410) throw error;
      unfinished.forget(this);
      this.#location = null;
    }
  }

  async #sendChunk() {
    const start = this.#offset;
    const began = performance.now();
    const headers = { "Upload-Offset": start, "Content-Type": "application/offset+octet-stream" };
    const body = this.file.slice(start, start + this.#chunk);
    const xhr = await this.#request("PATCH", this.#location, headers, body, (loaded) => this.#advance(start + loaded));
    this.#offset = Number(xhr.getResponseHeader("Upload-Offset"));
    this.#advance(this.#offset);
    if (performance.now() - began < QUICK_CHUNK_MS) this.#chunk = Math.min(LARGEST_CHUNK, this.#chunk * 2);
  }

  #advance(sent) {
    this.onBytes(Math.max(0, sent - this.sent));
    this.sent = sent;
  }

  // XMLHttpRequest, because fetch does not tell how much of a body has been sent.
  #request(method, url, headers = {}, body = null, onProgress = () => {}) {
    const { signal } = this.#cancelled;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const xhr = new XMLHttpRequest();
      const abort = () => xhr.abort();
      let watchdog = setTimeout(abort, STALLED_MS);
      xhr.open(method, url);
      xhr.responseType = "json";
      for (const header of Object.entries({ ...tusHeaders(), ...headers })) xhr.setRequestHeader(...header);
      xhr.upload.onprogress = ({ loaded }) => {
        clearTimeout(watchdog);
        watchdog = setTimeout(abort, STALLED_MS);
        onProgress(loaded);
      };
      xhr.onloadend = () => {
        clearTimeout(watchdog);
        signal.removeEventListener("abort", abort);
        if (signal.aborted) reject(signal.reason);
        else if (xhr.status < 200 || xhr.status >= 300) reject(new ServerError(xhr));
        else {
          this.reconnecting = false;
          resolve(xhr);
        }
      };
      signal.addEventListener("abort", abort);
      xhr.send(body);
    });
  }

  // To XMLHttpRequest, a file that can no longer be read looks like a dropped connection.
  async #requireReadable() {
    try {
      await (this.batch ? this.file : this.file.slice(0, 1)).arrayBuffer();
    } catch {
      throw new Error("The file has changed or moved on your computer. Choose it again.");
    }
  }

  #pause(milliseconds) {
    return new Promise((resolve) => {
      const over = new AbortController();
      const wake = () => {
        over.abort();
        resolve();
      };
      setTimeout(wake, milliseconds);
      addEventListener("online", wake, { signal: over.signal });
      this.#cancelled.signal.addEventListener("abort", wake, { signal: over.signal });
    });
  }
}

function tusHeaders() {
  return { "Tus-Resumable": "1.0.0", ...csrfHeaders() };
}

async function terminate(location) {
  // If this fails, the page lists the upload as unfinished, and it can be removed there.
  await fetch(location, { method: "DELETE", headers: tusHeaders() }).catch(() => {});
}
