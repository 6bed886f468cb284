// A fragment that replaces itself on an event would miss one that comes while it is loading:
// htmx queues it on the element that is about to go. So the successor is told again.
const heardAt = { "submission-changed": 0, "status-changed": 0 };
const loading = new WeakMap();
let clock = 0;

for (const name of Object.keys(heardAt)) {
  document.addEventListener(name, ({ detail }) => detail?.isRepeat || (heardAt[name] = ++clock), { capture: true });
}

document.addEventListener("htmx:beforeRequest", ({ detail, target }) => {
  loading.set(detail.xhr, { since: clock, triggers: target.getAttribute("hx-trigger") ?? "" });
});

document.addEventListener("htmx:afterSettle", ({ detail }) => {
  const request = loading.get(detail.xhr);
  if (!loading.delete(detail.xhr)) return;
  for (const [name, at] of Object.entries(heardAt)) {
    if (at > request.since && request.triggers.includes(name)) {
      document.body.dispatchEvent(new CustomEvent(name, { detail: { isRepeat: true } }));
    }
  }
});
