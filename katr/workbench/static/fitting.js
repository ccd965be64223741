// The Fit tab: from a table of forms to a lexicon. It is slow, so it runs only when asked.
import { ask } from "./api.js";
import { byId, count, downloadTable, html, inWrittenOrder, remark, withHints } from "./dom.js";
import { onFileChosen } from "./files.js";

function lexiconTable([headings, ...rows], total) {
  const shown = total > rows.length ? `, of which ${rows.length} are shown` : "";
  const line = (cells) => html("tr", {}, cells.map((text) => html("td", { dir: "auto" }, text)));
  return html(
    "table",
    { id: "lexicon", class: "forms" },
    html("caption", {}, `Lexicon: ${count(total, "row")}${shown}`),
    html("thead", {}, html("tr", {}, headings.map((text) => html("th", { scope: "col" }, text)))),
    html("tbody", {}, rows.map(line)),
  );
}

export class Fitting {
  #file = null; // it stands in for the pasted table, until that is edited
  #asked = null;
  #csv = "";

  constructor(state) {
    this.state = state;
    byId("fit-table").oninput = () => this.#useFile(null);
    byId("fit-exceptions").onchange = () => this.#asked && this.run();
    byId("fit-download").onclick = () => downloadTable(`${state.stem}-lexicon.csv`, this.#csv);
    onFileChosen("fit-file", (file) => {
      byId("fit-table").value = "";
      this.#useFile(file);
      return this.run();
    });
  }

  #useFile(file) {
    this.#file = file;
    byId("fit-name").textContent = file?.name ?? "";
  }

  async run() {
    const text = byId("fit-table").value;
    if (!this.#file && !text.trim()) return this.#show(remark("Paste a table, or open a file."));
    const table = this.#file ?? { name: "the pasted table", text };
    const { revision } = this.state;
    const request = { revision, exceptions: byId("fit-exceptions").checked, ...table };
    this.#asked = request;
    this.#show(remark("Fitting…"));
    const answer = await ask("fit", request).catch((error) => ({ error }));
    if (request !== this.#asked) return;
    if (answer.error) return this.#show(html("p", { class: "error" }, withHints(answer.error)));
    const { warnings, report, rows, total, csv } = answer;
    this.#csv = csv;
    const notes = warnings.map((warning) => html("p", { class: "warning" }, withHints(warning)));
    this.#show(...notes, html("pre", {}, inWrittenOrder(report)), lexiconTable(rows, total));
    byId("fit-download").hidden = false;
  }

  noteRevision() {
    byId("fit-stale").hidden = !this.#asked || this.#asked.revision === this.state.revision;
  }

  #show(...parts) {
    byId("fit-download").hidden = true;
    byId("fitted").replaceChildren(...parts);
    this.noteRevision();
  }
}
