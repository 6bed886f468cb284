// Adding, removing and ordering the rows of templates/workspace/details.html.
const list = document.querySelector("[data-authors]");
const add = document.querySelector("[data-add-author]");
const blank = list.firstElementChild.cloneNode(true);
for (const input of blank.querySelectorAll("input")) input.value = "";

add.addEventListener("click", () => list.appendChild(blank.cloneNode(true)).querySelector("input").focus());

list.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  const row = button?.closest("li");
  if (button?.value === "up") {
    row.previousElementSibling?.before(row);
    button.focus();
  } else if (button?.value === "remove") {
    row.remove();
    add.focus();
  }
});
