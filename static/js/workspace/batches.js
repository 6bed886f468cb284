// Many small files go to the server as one upload, since a request for each costs more than its bytes.
import { Transfer } from "./tus.js";

const MIB = 1024 * 1024;
const BATCHED_FROM = 20;
const MOST_FILES = 500;
const MOST_BYTES = 8 * MIB;
const ARCHIVE = /\.(zip|tar|tgz|tbz2?|txz|tar\.\w+)$/i;

const fits = ({ path, transfer, alone }) => !alone && transfer.file.size <= MIB && !ARCHIVE.test(path);

/** The items at the head of the queue that can go together. Too few are not worth it, and give none. */
export function nextBatch(waiting) {
  const items = [];
  let bytes = 0;
  let seen = 0;
  for (const item of waiting) {
    if (++seen > 2 * MOST_FILES || items.length === MOST_FILES || (seen === 1 && !fits(item))) break;
    if (!fits(item)) continue;
    if ((bytes += item.transfer.file.size) > MOST_BYTES) break;
    items.push(item);
  }
  return items.length >= BATCHED_FROM ? items : [];
}

export function batchTransfer(endpoint, items, onBytes) {
  const content = new File(items.map(({ transfer }) => transfer.file), "batch");
  const files = items.map(({ path, transfer }) => ({ name: path, size: transfer.file.size }));
  return new Transfer(endpoint, items[0].path, content, onBytes, files);
}
