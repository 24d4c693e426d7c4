// The list beside the scan: the machine's candidates, or the places that match what is typed.

import { ask } from "./server.js";

export const ROW_KEYS = ["F1", "F2", "F3", "F4"];

export class Places {
  rows = [];
  selected = -1;
  ready = Promise.resolve(); // done when the rows are those of the present text

  #list;
  #hint;
  #entry;
  #asked = 0;

  constructor(list, hint, entry, onChoose) {
    this.#list = list;
    this.#hint = hint;
    this.#entry = entry;
    list.addEventListener("click", (event) => {
      const item = event.target.closest("li");
      if (item) onChoose(this.rows[[...list.children].indexOf(item)]);
    });
  }

  /** No candidate is selected, so that a second Enter cannot route a piece that nobody has read. */
  offer(piece) {
    this.#asked++;
    this.ready = Promise.resolve();
    const hint = piece?.candidates.length ? "The machine's guesses" : "Type the code, or the first letters of the place";
    this.#show(piece?.candidates ?? [], -1, piece ? hint : "");
  }

  search(text) {
    const number = ++this.#asked;
    const show = (...what) => number === this.#asked && this.#show(...what);
    this.ready = ask(`/api/matches?${new URLSearchParams({ text })}`).then(
      ({ matches, is_sure, note }) => show(matches, is_sure ? 0 : -1, note),
      () => show([], -1, "The desk did not answer. Type it again."),
    );
  }

  step(by) {
    if (this.rows.length) this.#select(Math.min(this.rows.length - 1, Math.max(0, this.selected + by)));
  }

  #show(rows, selected, hint) {
    this.rows = rows;
    this.#hint.textContent = hint;
    this.#list.replaceChildren(...rows.map(item));
    this.#select(selected);
  }

  #select(selected) {
    this.selected = selected;
    [...this.#list.children].forEach((row, at) => row.setAttribute("aria-selected", at === selected));
    this.#list.children[selected]?.scrollIntoView({ block: "nearest" });
    this.#entry.setAttribute("aria-activedescendant", selected < 0 ? "" : `row-${selected}`);
  }
}

function item(row, at) {
  const title = element("span", "title", row.title, " ", element("small", "", row.beside ?? ""));
  const where = [row.district, row.state].filter(Boolean).join(", ");
  const node = element(
    "li",
    "",
    ROW_KEYS[at] ? element("kbd", "", ROW_KEYS[at]) : element("span", ""),
    title,
    element("span", "code", row.code ?? ""),
    element("span", "where", where),
    element("span", "route", `→ ${row.route}`),
  );
  node.id = `row-${at}`;
  node.setAttribute("role", "option");
  return node;
}

/** A string among the children becomes text, never markup. */
function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}
