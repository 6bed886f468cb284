import { toText } from "./clipboard.js";
import { element } from "./dom.js";
import { cellName } from "./sheet.js";

const MOST_LISTED = 50;

/**
 * Ask whose changes stand. Resolves to true for the user's own.
 * `clashes` is null where the changes cannot be matched cell by cell.
 */
export function askWhoseChanges(part, clashes, myRows) {
  const dialog = part("conflict");
  part("conflict-cells").hidden = !clashes;
  part("conflict-table").hidden = Boolean(clashes);
  part("clashes").replaceChildren(
    ...(clashes ?? []).slice(0, MOST_LISTED).map(({ row, column, mine, theirs }) =>
      element("tr", {}, ...[cellName(row, column), theirs, mine].map((text) => element("td", {}, text))),
    ),
  );
  part("conflict-copy").dataset.copy = clashes ? "" : toText(myRows);
  dialog.showModal();
  return new Promise((resolve) => {
    // Escape must not decide for the user.
    dialog.onclose = () => dialog.showModal();
    dialog.onclick = ({ target }) => {
      if (!target.dataset.keep) return;
      dialog.onclose = null;
      dialog.close();
      resolve(target.dataset.keep === "mine");
    };
  });
}
