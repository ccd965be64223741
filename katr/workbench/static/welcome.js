// The start page, and the list of documents in the header.
import { byId, html } from "./dom.js";

export function offerDocuments(documents, open) {
  const option = ({ name, label }) => html("option", { value: name }, label);
  const card = ({ name, label, about }) =>
    html(
      "button",
      { click: () => open(name) },
      html("b", {}, label),
      html("span", { class: "quiet" }, about),
    );
  const grammars = documents.filter(({ isGrammar }) => isGrammar);
  const others = documents.filter(({ isGrammar }) => !isGrammar);
  byId("document").append(
    html("option", { value: "", hidden: "" }, "Open…"),
    ...others.map(option),
    html("optgroup", { label: "Grammars" }, grammars.map(option)),
  );
  byId("document").onchange = (event) => open(event.target.value);
  byId("beginnings").append(...others.map(card));
  byId("grammars").append(...grammars.map(card));
}
