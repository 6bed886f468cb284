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
const keyOf = (form) => `typed ${location.pathname} ${form.dataset.keep}`;
const KEPT = "form[data-keep] textarea";
try {
  for (const field of document.querySelectorAll(KEPT)) field.value ||= sessionStorage.getItem(keyOf(field.form)) ?? "";
  document.addEventListener("input", ({ target }) => {
    if (target.matches(KEPT)) sessionStorage.setItem(keyOf(target.form), target.value);
  });
  document.addEventListener("submit", ({ target }) => {
    if (target.dataset.keep) sessionStorage.removeItem(keyOf(target));
  });
} catch {
  // The browser forbids storage, so nothing is kept.
}
