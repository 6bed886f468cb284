// Where each unfinished upload lies on the server, kept across reloads of the page.
// Storage may be full or forbidden; an upload then works all the same, but starts afresh after a reload.

// Size and time of change are part of the key, so that an edited file is never joined to its old beginning.
function key({ endpoint, path, file }) {
  return JSON.stringify(["upload", endpoint, path, file.size, file.lastModified]);
}

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export const find = (transfer) => attempt(() => localStorage.getItem(key(transfer)));
export const remember = (transfer, location) => attempt(() => localStorage.setItem(key(transfer), location));
export const forget = (transfer) => attempt(() => localStorage.removeItem(key(transfer)));
