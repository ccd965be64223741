// The tabs, and the tools that ask about the last good theory: query, analysis, fit and the rest.
import { RunningText, showForm } from "./analysis.js";
import { coalesced, post } from "./api.js";
import { byId, download, remark } from "./dom.js";
import { Fitting } from "./fitting.js";
import { showGraph } from "./graph.js";
import { notify } from "./notice.js";
import { Zoom } from "./zoom.js";

export class Tools {
  #tabs = [...byId("tabs").children];

  constructor(state, explain, goTo, newWord) {
    Object.assign(this, { state, explain, goTo, newWord });
    this.#tabs.forEach((tab, place) => {
      tab.onclick = () => this.select(place);
      tab.onkeydown = ({ key }) => {
        const by = { ArrowLeft: this.#tabs.length - 1, ArrowRight: 1 }[key];
        if (by) this.select((place + by) % this.#tabs.length).focus();
      };
    });
    const onSubmit = (panel, act) =>
      byId(panel).addEventListener("submit", (event) => {
        event.preventDefault();
        act();
      });
    onSubmit("query", () => explain({ node: byId("query-text").value }));
    this.text = new RunningText(state, explain, this.refresh);
    this.fitting = new Fitting(state);
    onSubmit("fit", () => this.fitting.run());
    onSubmit("analysis", this.refresh);
    onSubmit("text", this.refresh);
    for (const box of document.querySelectorAll(":is(#analysis, #text) [type=checkbox]")) {
      box.onchange = this.refresh;
    }
    this.zoom = new Zoom();
    byId("graph").onchange = () => {
      this.zoom.fit();
      this.refresh();
    };
    byId("download").onclick = () => this.#download();
    this.select(0);
  }

  select(place) {
    this.#tabs.forEach((tab, other) => {
      tab.ariaSelected = other === place;
      tab.tabIndex = other === place ? 0 : -1;
      byId(tab.getAttribute("aria-controls")).hidden = other !== place;
    });
    this.refresh();
    return this.#tabs[place];
  }

  refresh = coalesced(async () => {
    const explainFailure = (id) => (error) => byId(id).replaceChildren(remark(error));
    if (!this.state.revision) return;
    this.fitting.noteRevision();
    if (!byId("new-word").hidden) this.newWord.show();
    if (!byId("graph").hidden) {
      await showGraph(this.state, this.goTo).catch(explainFailure("network"));
      this.zoom.apply();
    }
    if (!byId("analysis").hidden) {
      await showForm(this.state, this.explain).catch(explainFailure("analyses"));
    }
    if (!byId("text").hidden) await this.text.show().catch(explainFailure("passage"));
  });

  async #download() {
    const { revision, stem } = this.state;
    byId("download").disabled = true;
    try {
      const response = await post("export", { revision, format: byId("export").value });
      download(stem + response.headers.get("X-Katr-Suffix"), await response.blob());
      const notes = JSON.parse(response.headers.get("X-Katr-Notes"));
      if (notes.length) notify(["About the download:", ...notes]);
    } finally {
      byId("download").disabled = false;
    }
  }
}
