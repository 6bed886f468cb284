// What every page can use without a script of its own. See docs/front-end.md.
import { csrfHeaders } from "./csrf.js";
import "./forms.js";
import "./live.js";
import { toast } from "./toast.js";

const FAILURES = {
  403: "You may not do this, or you have been signed out. Reload the page.",
  404: "This is no longer there. Reload the page.",
  409: "This has changed in the meantime. Reload the page.",
  429: "Too many requests. Wait a minute, then try again.",
};

document.addEventListener("htmx:configRequest", (event) => Object.assign(event.detail.headers, csrfHeaders()));
document.addEventListener("htmx:sendError", () => toast("The server cannot be reached. Check your connection."));
document.addEventListener("htmx:responseError", ({ detail }) =>
  toast(FAILURES[detail.xhr.status] ?? "The server could not do this. Try again in a moment."),
);

// A lapsed session is answered with the sign-in page, which must not take the place of a fragment.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!detail.xhr.responseURL.startsWith(`${location.origin}/accounts/login/`)) return;
  detail.shouldSwap = false;
  toast("You have been signed out. Reload the page to sign in again.");
});

document.addEventListener("click", async ({ target }) => {
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target);

  const text = target.closest("[data-copy]")?.dataset.copy;
  if (text === undefined) return;
  try {
    await navigator.clipboard.writeText(text);
    toast("Copied.", "success");
  } catch {
    // The clipboard is closed to pages that are served without TLS.
    prompt("Copy this:", text);
  }
});

document.addEventListener("keydown", ({ key }) => {
  const menu = key === "Escape" && document.querySelector(".menu[open]");
  if (!menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});

// On a phone a row of tabs scrolls sideways, and the current one must not be out of sight.
for (const current of document.querySelectorAll(":is(.site-nav, .tabs, .steps) [aria-current]")) {
  const row = current.closest(".site-nav, .tabs, .steps");
  const offset = current.getBoundingClientRect().left - row.getBoundingClientRect().left;
  row.scrollLeft = offset - (row.clientWidth - current.clientWidth) / 2;
}
