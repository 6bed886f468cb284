// Asking before a form is sent, sending it once, and keeping what was typed in the others.
const DOUBLE_CLICK_MS = 1500;
const lastSent = new WeakMap();

document.addEventListener(
  "submit",
  (event) => {
    const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
    if (question && !confirm(question)) {
      event.preventDefault();
      event.stopPropagation();
    }
  },
  { capture: true },
);

document.addEventListener("change", ({ target }) => {
  if (target.form?.hasAttribute("data-submit-on-change")) target.form.requestSubmit();
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (event.timeStamp - (lastSent.get(form) ?? -Infinity) < DOUBLE_CLICK_MS) event.preventDefault();
  else lastSent.set(form, event.timeStamp);
});

// Sending one form loads the page afresh, which would empty the others.
for (const field of document.querySelectorAll("form[data-keep] textarea")) {
  const key = `typed ${location.pathname} ${field.form.dataset.keep}`;
  try {
    field.value ||= sessionStorage.getItem(key) ?? "";
  } catch {
    break; // The browser forbids storage.
  }
  field.addEventListener("input", () => sessionStorage.setItem(key, field.value));
  field.form.addEventListener("submit", () => sessionStorage.removeItem(key));
}
