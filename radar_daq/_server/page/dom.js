// Building the page. Whatever a user wrote goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

// Set text only if it differs: a screen reader announces every write to a live region.
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export function fillTable(list, rows) {
  const row = ([label, value]) =>
    element("div", {}, element("dt", {}, label), element("dd", {}, value));
  list.replaceChildren(...rows.map(row));
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
