// The tabs, and the tools that ask about the last good theory: query, analysis, graph, download.
import { ask, coalesced, post } from "./api.js";
import { byId, code, count, download, html, remark } from "./dom.js";
import { showGraph } from "./graph.js";

export class Tools {
  #tabs = [...byId("tabs").children];

  constructor(state, explain, goTo) {
    Object.assign(this, { state, explain, goTo });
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
    onSubmit("analysis", this.refresh);
    byId("graph").onchange = this.refresh;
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
    const { revision } = this.state;
    const explainFailure = (id) => (error) => byId(id).replaceChildren(remark(error.message));
    if (!revision) return;
    if (!byId("graph").hidden) {
      await showGraph(this.state, this.goTo).catch(explainFailure("network"));
    }
    if (!byId("analysis").hidden) await this.#analyze(revision).catch(explainFailure("analyses"));
  });

  async #analyze(revision) {
    const form = byId("form").value;
    if (!form.trim()) return;
    byId("analyses").replaceChildren(remark("Looking…"));
    const { total, found } = await ask("analyze", { revision, form, loose: byId("loose").checked });
    const rows = found.map(({ node, path, form, query }) => {
      const click = () => this.explain({ node, path, form });
      return html("button", { class: "row", click }, html("bdi", {}, form), code(query));
    });
    const shown = total > found.length ? `; the first ${found.length} are shown` : "";
    const summary = total ? count(total, "cell") + shown : "No lexeme has this form.";
    byId("analyses").replaceChildren(remark(summary), ...rows);
  }

  async #download() {
    const { revision, stem } = this.state;
    byId("download").disabled = true;
    try {
      const response = await post("export", { revision, format: byId("export").value });
      download(stem + response.headers.get("X-Katr-Suffix"), await response.blob());
    } finally {
      byId("download").disabled = false;
    }
  }
}
