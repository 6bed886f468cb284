// Pointing at a run, in the plot or in its table, brings it forward in both.
function highlight({ target }) {
  const run = target.closest?.("[data-run]")?.dataset.run;
  for (const element of document.querySelectorAll("[data-run]")) {
    element.classList.toggle("chosen", element.dataset.run === run);
  }
}

document.addEventListener("pointerover", highlight);
document.addEventListener("focusin", highlight);
