// Saves a step's form shortly after each change, and before any link or button leads away from it.
const PAUSE_MS = 800;
const RETRY_MS = 5000;

class Autosave {
  #timer;
  #hasChanges = false;
  #isSaved;
  #isLeaving = false;
  #queue = Promise.resolve();
  #waiting = 0;

  constructor(form) {
    this.form = form;
    this.status = form.querySelector("[data-part=status]");
    this.#isSaved = !form.hasAttribute("data-unsaved");
    form.addEventListener("input", () => this.#changed(PAUSE_MS, "Saving…"));
    form.addEventListener("change", () => this.#save());
    form.addEventListener("submit", (event) => this.#submit(event));
    document.addEventListener("click", (event) => this.#follow(event));
    addEventListener("beforeunload", (event) => {
      if (!this.#isLeaving && (this.#isBusy || !this.#isSaved)) event.preventDefault();
    });
    addEventListener("pageshow", () => (this.#isLeaving = false));
  }

  get #isBusy() {
    return this.#hasChanges || this.#waiting > 0;
  }

  #changed(delay, status) {
    this.#hasChanges = true;
    this.status.textContent = status;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#save(), delay);
  }

  /** One request at a time, since each builds on what the one before has stored. */
  #save() {
    this.#waiting += 1;
    this.#queue = this.#queue.then(() => this.#send()).finally(() => (this.#waiting -= 1));
    return this.#queue;
  }

  async #send() {
    if (!this.#hasChanges || this.#isLeaving) return;
    this.#hasChanges = false;
    const body = new URLSearchParams(new FormData(this.form));
    body.set("action", "autosave");
    let response, parts;
    try {
      response = await fetch(this.form.getAttribute("action"), { method: "POST", body, redirect: "manual" });
      parts = new DOMParser().parseFromString(await response.text(), "text/html").body;
    } catch {
      this.#changed(RETRY_MS, "Not saved: the server cannot be reached. Trying again…");
      return;
    }
    if (!parts.querySelector("#seen")) {
      const isSignedOut = response.type === "opaqueredirect" || response.status === 403;
      this.#changed(RETRY_MS, isSignedOut ? "Not saved. Sign in again in another tab." : "Not saved. Trying again…");
      return;
    }
    this.#show(parts);
    this.#isSaved = response.ok;
    if (!this.#hasChanges) this.status.textContent = response.ok ? "Saved" : "Not saved";
    document.body.dispatchEvent(new Event("submission-changed"));
  }

  #show(parts) {
    const hadClashes = document.getElementById("clashes").hasChildNodes();
    for (const part of [...parts.children]) {
      const old = document.getElementById(part.id);
      if (old && !old.isEqualNode(part)) old.replaceWith(part);
    }
    const clashes = document.getElementById("clashes");
    if (clashes.hasChildNodes() && !hadClashes) clashes.scrollIntoView({ block: "nearest" });
  }

  async #submit(event) {
    if (this.#waiting) {
      // The form must carry what the request under way stores, or it would clash with itself.
      event.preventDefault();
      const { name, value } = event.submitter;
      while (this.#waiting) await this.#queue;
      const button = [...this.form.elements].find((other) => other.name === name && other.value === value);
      delete button?.dataset.confirm;
      if (button) setTimeout(() => this.form.requestSubmit(button));
    } else {
      this.#isLeaving = true;
    }
  }

  async #follow(event) {
    const link = event.target.closest("a[href]");
    if (!link || link.hash || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (link.hasAttribute("data-discards")) {
      this.#isLeaving = true;
    } else if (this.#isBusy) {
      event.preventDefault();
      await this.#save();
      if (this.#isSaved && !this.#hasChanges) location.assign(link.href);
    }
  }
}

for (const form of document.querySelectorAll("[data-autosave]")) new Autosave(form);
