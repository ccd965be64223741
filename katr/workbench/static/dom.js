// Building elements. Strings always become text nodes, so a theory's text is never markup.

export const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value != null) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (label, click) => html("button", { click }, label);

const RTL = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc";
export const RIGHT_TO_LEFT_RUN = new RegExp(`[${RTL}][${RTL}\\p{M}\u200c\u200d]*`, "gu");

/** Text that quotes rules, with right-to-left atoms isolated so that they stay in written order. */
export function inWrittenOrder(text) {
  const parts = text.split(new RegExp(`(${RIGHT_TO_LEFT_RUN.source})`, "u"));
  return parts.map((part, place) => (place % 2 ? html("bdi", {}, onBase(part)) : part));
}

export const startsWithMark = (text) => /^\p{M}/u.test(text);

// A vowel point that is an atom by itself is too small to read without a dotted circle.
const onBase = (text) => (startsWithMark(text) ? `\u25cc${text}` : text);

export const code = (text) => html("code", {}, inWrittenOrder(text));

export const hint = (text) => text && html("span", { class: "hint" }, inWrittenOrder(text));

/** The `{ message, hint }`s in what is said: a text, one of those, an error, or a list of any. */
export const remarksIn = (said) =>
  [said].flat().flatMap((one) => (typeof one === "string" ? { message: one } : one.remarks ?? one));

/** Messages, each on its own line, with their hints set apart. */
export const withHints = (said) =>
  remarksIn(said).map((one, place, all) => [
    inWrittenOrder(one.message),
    hint(one.hint) || (place < all.length - 1 && html("br", {})),
  ]);

export const remark = (said) => html("p", { class: "quiet remark" }, withHints(said));

export const count = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Without a byte-order mark, Excel takes UTF-8 for the local code page. */
export const downloadTable = (name, text) => download(name, new Blob(["\ufeff", text]));
