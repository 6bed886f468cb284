// The drop zone and the list of transfers, in templates/workspace/parts/uploader.html.
import { csrfHeaders } from "../site/csrf.js";
import { toast } from "../site/toast.js";
import { chosenFiles, droppedFiles } from "./picking.js";
import { Queue } from "./queue.js";

// However many files there are, the page holds only this many rows.
const MOST_ROWS = 8;
const REDRAW_MS = 250;

const root = document.querySelector("[data-uploader]");
const part = (name, within = root) => within.querySelector(`[data-part="${name}"]`);
const queue = new Queue(root.dataset.uploader);
const rows = new Map();
let redraw = null;

function size(bytes) {
  const units = ["bytes", "KB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${units[power]}`;
}

function duration(seconds) {
  if (seconds < 60) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

const files = (count) => `${count.toLocaleString("en")} file${count === 1 ? "" : "s"}`;

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function statusOf({ path, transfer, meter, error }) {
  if (error) return error;
  if (queue.waiting.has(path)) return `${size(transfer.file.size)} · waiting`;
  const amount = `${size(transfer.sent)} of ${size(transfer.file.size)}`;
  if (transfer.reconnecting) return `${amount} · connection lost, trying again`;
  const resumed = transfer.resumedAt ? ` · resumed at ${size(transfer.resumedAt)}` : "";
  return `${amount} · ${size(meter.speed)}/s${resumed}`;
}

function newRow({ path }) {
  const row = part("row").content.firstElementChild.cloneNode(true);
  part("path", row).textContent = path;
  row.querySelector("progress").ariaLabel = path;
  row.querySelector("button").ariaLabel = `Cancel ${path}`;
  row.querySelector("button").addEventListener("click", () => queue.cancel([path]));
  return part("list").appendChild(row);
}

function drawRows() {
  const shown = new Set();
  for (const items of [queue.active, queue.failed, queue.waiting]) {
    for (const item of items.values()) {
      if (shown.size === MOST_ROWS) break;
      shown.add(item);
    }
  }
  for (const [item, row] of rows) {
    if (!shown.has(item) && rows.delete(item)) row.remove();
  }
  for (const item of shown) {
    if (!rows.has(item)) rows.set(item, newRow(item));
    const row = rows.get(item);
    row.classList.toggle("failed", Boolean(item.error));
    row.querySelector("progress").value = item.transfer.sent / (item.transfer.file.size || 1);
    setText(part("status", row), statusOf(item));
  }
  const hidden = queue.active.size + queue.failed.size + queue.waiting.size - shown.size;
  setText(part("more"), hidden ? `and ${files(hidden)} more` : "");
}

function headline(total) {
  if (queue.busy) return `Uploading ${files(total)}. Keep this page open.`;
  const { done, failed } = queue;
  return [
    done.files && `${files(done.files)} uploaded (${size(done.bytes)}).`,
    done.resumed && `${files(done.resumed)} resumed where the earlier upload had stopped.`,
    failed.size && `${files(failed.size)} could not be uploaded.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function draw() {
  redraw = queue.busy ? setTimeout(draw, REDRAW_MS) : null;
  const { files: total, bytes, sent } = queue.totals;
  const { speed } = queue.meter;
  const left = speed ? ` · ${size(speed)}/s · about ${duration((bytes - sent) / speed)} left` : "";
  part("panel").hidden = !total && !queue.failed.size;
  part("overall").hidden = part("cancel").hidden = !queue.busy;
  part("retry").hidden = !queue.failed.size;
  part("overall").querySelector("progress").value = sent / (bytes || 1);
  setText(part("headline"), headline(total));
  setText(part("totals"), `${queue.done.files} of ${total} done · ${size(sent)} of ${size(bytes)}${left}`);
  drawRows();
}

queue.addEventListener("change", () => (redraw ??= setTimeout(draw)));
queue.addEventListener("settled", () => document.body.dispatchEvent(new Event("submission-changed")));
// The server lists every unfinished upload; those that this page is sending are not interrupted.
queue.addEventListener("change", () => document.body.classList.toggle("uploading", queue.busy));

part("retry").addEventListener("click", () => queue.retryFailed());
part("cancel").addEventListener("click", () => queue.cancel([...queue.waiting.keys(), ...queue.active.keys()]));

// On the page for a new submission, the first files start the draft, and the last lead on to it.
let started = null;
async function startDraft() {
  const response = await fetch(root.dataset.start, { method: "POST", headers: csrfHeaders() });
  const draft = await response.json();
  queue.endpoint = draft.uploads;
  history.replaceState(null, "", draft.files);
  document.getElementById("by-kind").hidden = true;
  queue.addEventListener("settled", () => {
    if (!queue.busy && !queue.failed.size && queue.done.files) location.assign(draft.detect);
  });
}

async function add(picked) {
  if (root.dataset.start && picked.length) {
    try {
      await (started ??= startDraft());
    } catch {
      started = null;
      toast("The draft could not be started. Check your connection, and that you are still signed in.");
      return;
    }
  }
  queue.add(picked);
}

const { folder } = root.dataset;
const intoFolder = (picked) => (folder ? picked.map(({ path, file }) => ({ path: `${folder}/${path}`, file })) : picked);

for (const button of root.querySelectorAll("[data-opens]")) {
  const input = document.getElementById(button.dataset.opens);
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    add(intoFolder(chosenFiles(input)));
    input.value = "";
  });
}

// The list of files is swapped after each check, so its Replace buttons are heard from the document.
const replacement = document.getElementById("pick-replacement");
const extensionOf = (path) => /\.[^./]*$/.exec(path)?.[0].toLowerCase() ?? "";
document.addEventListener("click", ({ target }) => {
  const path = target.closest("[data-replaces]")?.dataset.replaces;
  if (!path) return;
  replacement.dataset.path = path;
  replacement.click();
});
replacement.addEventListener("change", () => {
  const [file] = replacement.files;
  const { path } = replacement.dataset;
  replacement.value = "";
  if (!file) return;
  const question = `${file.name} is another type of file, and would get the name ${path}. Replace it all the same?`;
  if (extensionOf(file.name) !== extensionOf(path) && !confirm(question)) return;
  queue.add([{ path, file }]);
  toast(`Uploading ${file.name} as ${path}.`, "info");
});

// The whole page takes a drop: a near miss would otherwise open the file in place of the page.
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  root.classList.add("dragging");
});
document.addEventListener("dragleave", (event) => event.relatedTarget || root.classList.remove("dragging"));
document.addEventListener("drop", async (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  root.classList.remove("dragging");
  const { files: picked, unreadable } = await droppedFiles(event.dataTransfer);
  if (unreadable.length) toast(`Your browser could not read ${files(unreadable.length)}, such as ${unreadable[0]}.`);
  else if (!picked.length) toast("There are no files in what you dropped.", "warning");
  add(intoFolder(picked));
});

addEventListener("beforeunload", (event) => queue.busy && event.preventDefault());
