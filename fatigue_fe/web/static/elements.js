// Building the page's parts. Text only ever goes in as text nodes, so a user's text stays text.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function button(text, onClick, attributes = {}) {
  const node = element("button", { type: "button", ...attributes }, text);
  node.addEventListener("click", onClick);
  return node;
}

export const note = (text) => element("p", { class: "note" }, text);

export const tag = (text, kind) => element("span", { class: `tag ${kind}` }, text);

export function table({ title, header, rows, text_columns: texts, marked }) {
  const cells = (row) => row.map((cell, place) => element("td", { class: cell === "FAIL" ? "fails" : !texts.includes(place) && "number" }, cell));
  const body = rows.map((row, place) => element("tr", { class: marked.includes(place) && "marked" }, ...cells(row)));
  const head = element("tr", {}, ...header.map((name, place) => element(name ? "th" : "td", { class: !texts.includes(place) && "number" }, name)));
  const parts = [...(header.some(Boolean) ? [element("thead", {}, head)] : []), element("tbody", {}, ...body)];
  return element("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": title || "A table" }, element("table", {}, ...(title ? [element("caption", {}, title)] : []), ...parts));
}

export function chooseFile(onFile) {
  const input = element("input", { type: "file" });
  input.addEventListener("change", () => onFile(input.files[0]));
  input.click();
}

export function download(name, type, text) {
  const link = element("a", { download: name, href: URL.createObjectURL(new Blob([text], { type })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}
