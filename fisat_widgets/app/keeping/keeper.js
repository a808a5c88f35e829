// The page's half of autosave. It follows store.js, connection.js and view.js in one module.
class Keeper {
  // Under Voilà a reload starts a new kernel. In JupyterLab the kernel outlasts the page, and the
  // notebook's code decides what the stock holds.
  isOwnPage = Boolean(document.body.dataset.voila);
  view = Math.random();
  connection = "alive";
  // After a break, the messages from before it that were still unanswered.
  owed = false;
  // The digest of the present work, if the user has deleted its copy.
  deleted = "";
  // The last copy that the kernel sent, with its content.
  latest = null;
  toldByLatest = 0;
  lines = [];
  hasWork = false;
  isResuming = false;
  // How many changes the kernel has told of, and how many of them the browser holds, or a file.
  changes = { told: 0, kept: 0, downloaded: 0 };
  // The messages with the user's edits that the kernel has yet to answer.
  edits = new Set();
  // The box whose text has not been handed over, and what it held before.
  typing = null;
  isLeaving = false;
  keptAt = 0;
  trouble = "";
  advice = "";
  recent = [];
  listing = "";
  unopened = new Set();
  writes = Promise.resolve();

  constructor(model, el) {
    this.model = model;
    this.kernel = model.widget_manager?.kernel;
    this.unanswered = this.kernel && unansweredBy(this.kernel);
    this.draw = keeperView(el, this);
    model.on("msg:custom", (reply, buffers) => this.receive(reply, buffers));
    model.on("change:error", this.draw);
    model.on("change:notices", this.draw);
  }

  get isAlive() {
    return this.connection === "alive";
  }

  get isAtRisk() {
    return this.hasWork && Boolean(this.trouble || !this.keptAt);
  }

  get isTyping() {
    return Boolean(this.typing?.box.isConnected) && this.typing.box.value !== this.typing.before;
  }

  get isSaving() {
    return this.edits.size > 0 || this.changes.told > this.changes.kept;
  }

  get wouldLoseWork() {
    const { told, kept, downloaded } = this.changes;
    return this.isTyping || (this.isOwnPage && (this.edits.size > 0 || told > Math.max(kept, downloaded)));
  }

  // Follows an edit from its first key until the kernel has it. Returns a stopper.
  watchEdits(el) {
    const watching = new AbortController();
    const on = (type, listener) => addEventListener(type, listener, { capture: true, signal: watching.signal });
    on("beforeinput", ({ target: box }) => {
      const isOurs = el.closest(".fw-workbench")?.contains(box) && !box.matches("[data-live]");
      if (isOurs && this.typing?.box !== box) this.typing = { box, before: box.value };
    });
    const handOver = () => this.typing && ((this.typing = null), setTimeout(this.draw));
    for (const type of ["change", "focusout"]) on(type, handOver);
    for (const type of ["input", "keyup"]) on(type, () => this.typing && this.draw());
    // Under Voilà only template/page.js can ask and keep the kernel alive.
    on(this.isOwnPage ? "fw-leaving" : "beforeunload", (event) => {
      if (this.wouldLoseWork && !this.isLeaving) event.preventDefault();
    });
    const follow = (_, { msg, direction }) => {
      const { state = {}, content } = (direction === "send" && msg.content.data) || {};
      // A grid, or a box of ipywidgets, hands its text over with no event.
      if (content?.action || "value" in state) handOver();
      else if (!state.gesture) {
        const isAnswer = msg.content.execution_state === "idle" && this.edits.delete(msg.parent_header.msg_id);
        // The kernel's own word, that it is saving, is still on its way to `receive`.
        return void (isAnswer && setTimeout(this.draw, 50));
      }
      this.edits.add(msg.header.msg_id);
      this.draw();
    };
    this.kernel?.anyMessage.connect(follow);
    return () => [watching.abort(), this.kernel?.anyMessage.disconnect(follow)];
  }

  async start() {
    const { left, ...before } = this.isOwnPage ? tab.read() : {};
    tab.write({ left: false });
    addEventListener("pagehide", () => tab.write({ left: true }));
    // Voilà ended the kernel on leaving, so a page that comes back from the history is dead.
    addEventListener("pageshow", (event) => event.persisted && this.isOwnPage && location.reload());
    const kept = before.id && (await this.guarded(() => store.get(before.id)));
    this.isResuming = Boolean(kept);
    this.draw();
    // Unless this tab itself left the copy, another may still be writing to it.
    this.ask("resume", kept ? { ...kept, id: left ? kept.id : null } : before);
  }

  ask(ask, { content, source, ...copy } = {}) {
    this.model.send({ ask, copy, view: this.view }, undefined, [content, source].filter(Boolean));
  }

  receive(reply, buffers = []) {
    if (reply.unopened) {
      this.unopened.add(reply.unopened);
      return this.list("all");
    }
    if (reply.saving) {
      if (!this.isResuming) this.changes.told += 1;
      return this.draw();
    }
    const fresh = buffers.map((each) => new Uint8Array(each.buffer, each.byteOffset, each.byteLength));
    // Without its file the work is still whole, so a store that has no room for it is no trouble.
    if (reply.fileOf) {
      const put = () => store.putSource(reply.fileOf, fresh[0].slice()).catch(() => {});
      return void (this.writes = this.writes.then(put));
    }
    const answers = reply.view === this.view && reply.answers;
    if (answers) this.isResuming = false;
    if (answers === "again" && this.owed) {
      // A control whose message was lost waits for the answer for ever, and sends no more.
      this.connection = this.owed.some((id) => this.unanswered.has(id)) ? "behind" : "alive";
    }
    if (reply.failure) {
      this.hasWork = true;
      this.trouble = `Your latest changes are not saved. ${reply.failure}`;
      return this.draw();
    }
    // It builds on a copy that was lost in a break. The answer after the break is whole.
    if (!reply.answers && reply.follows !== this.latest?.digest) return;
    this.lines = reply.lines.map((place) => this.lines[place] ?? fresh.shift());
    const content = joined(this.lines);
    const copy = (this.latest = { ...reply.copy, content, time: Date.now() });
    [this.hasWork, this.toldByLatest] = [reply.worthKeeping, this.changes.told];
    if (answers === "save") this.downloadLatest();
    if (this.hasWork) this.writes = this.writes.then(() => copy === this.latest && this.keep(copy));
    else tab.write({ id: null, start: copy.start, place: copy.place });
    if (answers === "resume" && !this.hasWork && !this.listing) this.list("offer");
    this.draw();
  }

  async keep(copy) {
    const told = this.toldByLatest;
    // What the user has deleted does not come back until it is changed.
    if (copy.digest === this.deleted) return void ((this.changes.kept = told), this.draw());
    await this.guarded(async () => {
      await store.put(copy);
      tab.write({ id: copy.id, start: copy.start, place: copy.place });
      [this.keptAt, this.trouble, this.changes.kept] = [copy.time, "", told];
    });
    await this.list(this.listing === "all" ? "all" : "");
  }

  async guarded(work) {
    try {
      return await work();
    } catch (error) {
      this.trouble =
        error?.name === "QuotaExceededError"
          ? "This browser's storage is full, so your changes are not kept. Press Save to get them as a file, or delete old work under Recent."
          : "This browser does not let the page keep your work. Press Save to get it as a file before you leave.";
      this.draw();
    }
  }

  async list(listing) {
    this.listing = listing;
    if (listing) this.recent = (await this.guarded(store.list)) ?? [];
    if (this.listing === "offer" && !this.recent.length) this.listing = "";
    this.draw();
  }

  async open({ id }) {
    const copy = await this.guarded(() => store.get(id));
    if (copy) this.ask("open", copy);
    await this.list(copy ? "" : "all");
  }

  async download({ id }) {
    const copy = await this.guarded(() => store.get(id));
    if (copy) saveAsFile(copy);
    else await this.list("all");
  }

  // One copy with its equals, or all of them.
  async remove(unwanted) {
    const isUnwanted = ({ digest }) => !unwanted || digest === unwanted.digest;
    await this.writes;
    await this.guarded(() => store.remove(isUnwanted));
    const { latest } = this;
    if (latest && isUnwanted(latest) && this.keptAt && !this.trouble) {
      [this.deleted, this.keptAt] = [latest.digest, 0];
    } else if (latest && this.hasWork && this.trouble) await this.keep(latest);
    await this.list("all");
  }

  save() {
    if (this.isAlive) this.ask("save");
    else if (this.latest) this.downloadLatest();
  }

  downloadLatest() {
    this.changes.downloaded = this.toldByLatest;
    saveAsFile(this.latest);
  }

  dismiss() {
    this.model.set("error", "");
    this.model.set("notices", []);
    this.model.save_changes();
  }

  // The banner goes only when the kernel answers: one that restarted unseen has no workbench.
  onConnection(state) {
    this.owed = state === "alive" && [...this.unanswered];
    this.advice = "";
    if (this.owed) this.ask("again");
    else this.connection = state;
    this.draw();
  }

  async reconnect() {
    if (this.isAtRisk && !confirm("Go on? What you have not downloaded will be lost.")) return;
    await this.writes;
    // A reload with no server would take away this page, and with it the download.
    this.isLeaving = ["alive", "ended"].includes(await askServer(this.kernel));
    if (this.isLeaving) return location.reload();
    this.advice =
      "The server cannot be reached yet. If you have started it again, open its new link. If it has ended, as Binder's do, download the project, start a new server and choose Open there.";
    this.draw();
  }
}

function joined(parts) {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

function render({ model, el }) {
  const keeper = new Keeper(model, el);
  keeper.draw();
  keeper.start();
  const stops = [keeper.watchEdits(el)];
  if (keeper.kernel) stops.push(watchKernel(keeper.kernel, (state) => keeper.onConnection(state)));
  return () => stops.forEach((stop) => stop());
}

export default { render };
