// Turns what was chosen or dropped into a list of { path, file }.

const LITTER = /(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$|~\$[^/]*$)/i;

const withoutLitter = (picked) => picked.filter(({ path }) => !LITTER.test(path));

export function chosenFiles(input) {
  return withoutLitter([...input.files].map((file) => ({ path: file.webkitRelativePath || file.name, file })));
}

/** Also gives the paths that the browser could not read, so that none goes missing unnoticed. */
export async function droppedFiles(dataTransfer) {
  // The items are gone after the first await.
  const items = [...dataTransfer.items]
    .filter((item) => item.kind === "file")
    .map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found = { files: [], unreadable: [] };
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await walk(entry, found);
    else if (file) found.files.push({ path: file.name, file });
  }
  return { ...found, files: withoutLitter(found.files) };
}

async function walk(entry, found) {
  const path = entry.fullPath.slice(1);
  try {
    if (entry.isFile) {
      found.files.push({ path, file: await new Promise((resolve, reject) => entry.file(resolve, reject)) });
      return;
    }
    // A reader gives a folder's entries a batch at a time.
    const reader = entry.createReader();
    const nextBatch = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    for (let batch = await nextBatch(); batch.length; batch = await nextBatch()) {
      await Promise.all(batch.map((child) => walk(child, found)));
    }
  } catch {
    found.unreadable.push(path);
  }
}
