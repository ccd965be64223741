// The strip for messages and questions, below the header.
import { button, byId, html, withHints } from "./dom.js";

export function dismiss() {
  byId("notice").hidden = true;
}

/** `choices` maps the labels of buttons to what they do. */
export function notify(said, choices = {}) {
  const buttons = Object.entries({ ...choices, Dismiss() {} }).map(([label, act]) =>
    button(label, () => {
      dismiss();
      act();
    }),
  );
  byId("notice").replaceChildren(html("div", {}, withHints(said)), ...buttons);
  byId("notice").hidden = false;
}

addEventListener("error", (event) => event.error && notify(event.error));
addEventListener("unhandledrejection", (event) => notify(event.reason));
