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

// Sending one form loads the page afresh, which would empty the others. A form is kept whole, since a
// text without its tick, such as "for staff only", would go to other readers.
const keyOf = (form) => `form ${location.pathname} ${form.dataset.keep}`;
const fieldsOf = (form) => form.querySelectorAll("textarea[name], select[name], input[name]:not([type=hidden])");
const isTicked = (field) => ["checkbox", "radio"].includes(field.type);
const nameOf = (field) => (isTicked(field) ? `${field.name}=${field.value}` : field.name);

function keep(form) {
  const values = [...fieldsOf(form)].map((field) => [nameOf(field), isTicked(field) ? field.checked : field.value]);
  sessionStorage.setItem(keyOf(form), JSON.stringify(Object.fromEntries(values)));
}

function restore(form) {
  const kept = JSON.parse(sessionStorage.getItem(keyOf(form)));
  // What the server sent back with an error is newer.
  if (!kept || [...form.querySelectorAll("textarea")].some((field) => field.defaultValue)) return;
  for (const field of fieldsOf(form)) {
    if (nameOf(field) in kept) field[isTicked(field) ? "checked" : "value"] = kept[nameOf(field)];
  }
}

// Where the browser forbids storage, nothing is kept.
function attempt(action, form) {
  try {
    action(form);
  } catch {}
}

const restoreAll = () => document.querySelectorAll("form[data-keep]").forEach((form) => attempt(restore, form));
restoreAll();
document.addEventListener("htmx:afterSettle", restoreAll);
document.addEventListener("input", ({ target }) => target.form?.dataset.keep && attempt(keep, target.form));
document.addEventListener("submit", ({ target }) => {
  if (target.dataset.keep) attempt((form) => sessionStorage.removeItem(keyOf(form)), target);
});
