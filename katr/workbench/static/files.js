// Files that the user chooses. Their bytes go to the server, which decodes them.
import { byId } from "./dom.js";
import { notify } from "./notice.js";

// In base 64 this still fits in a request.
const MOST_BYTES = 16_000_000;

function inBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
}

/** The button `id` opens the browser's chooser, and `act` gets `{ name, data }`. */
export function onFileChosen(id, act) {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  byId(id).onclick = () => input.click();
  input.onchange = async () => {
    const [file] = input.files;
    // Choosing the same file again, after it has been edited, must count as a change.
    input.value = "";
    if (!file) return;
    if (file.size > MOST_BYTES) return notify(`${file.name} is over the page's limit of 16 MB.`);
    await inBase64(file)
      .then((data) => act({ name: file.name, data }))
      .catch((error) => notify(error));
  };
}
