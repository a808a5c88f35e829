// What every page needs beyond Voilà's own. It follows connection.js in one block.

// On a slow computer the widgets' own time limits would leave a page without its widgets for good.
// anywidget gives a widget two seconds to load, and never draws one that took longer.
const SLOWEST_MS = 60000;
const timeout = AbortSignal.timeout.bind(AbortSignal);
AbortSignal.timeout = (ms) => timeout(Math.max(ms, SLOWEST_MS));

// An output looks for its widget ten times a second, for two seconds. One that arrives after the
// last look and before the end is "not found". So the looking begins when the widgets have come.
function waitForWidgets(manager) {
  const look = manager.get_model.bind(manager);
  const come = new Promise((done) => [manager.modelRegistered, manager.restored].forEach((each) => each.connect(done)));
  manager.get_model = (id) => (manager.has_model(id) || manager.restoredStatus ? look(id) : come.then(() => look(id)));
}

// A widget misses what the kernel says while it is being made, such as a status that has just come.
function catchUp(manager) {
  const spoken = new Set();
  const listen = (_, { content }) => content.data?.method === "update" && spoken.add(content.comm_id);
  manager.kernel.iopubMessage.connect(listen);
  manager.restored.connect(() => {
    manager.kernel.iopubMessage.disconnect(listen);
    for (const id of [...spoken].filter((each) => manager.has_model(each))) {
      manager.get_model(id).then((model) => model.comm?.send({ method: "request_state" }));
    }
    spoken.clear();
  });
}

// The server ends a kernel only for a request that repeats this cookie, and Voilà never sets it.
const xsrf = () => document.cookie.match(/\b_xsrf=([^;]+)/)?.[1];
if (!xsrf()) {
  const digits = [...crypto.getRandomValues(new Uint8Array(32))].map((each) => (each % 16).toString(16));
  document.cookie = `_xsrf=${digits.join("")}; path=/; samesite=strict`;
}

// Voilà asks for that itself, but not while the page is loading, nor where a tab just closes, as on
// a tablet.
addEventListener("pagehide", () => {
  const { shutdown } = document.body.dataset;
  if (shutdown && !window.jupyterapp?.widgetManager?.kernel.isDisposed) {
    navigator.sendBeacon(shutdown, new URLSearchParams({ _xsrf: xsrf() }));
  }
});
// A workbench with unsaved work objects, and the browser then asks. Voilà's own listener comes after
// this one, and would end the kernel though the user may stay.
addEventListener("beforeunload", (event) => {
  if (dispatchEvent(new Event("fw-leaving", { cancelable: true }))) return;
  event.preventDefault();
  event.stopImmediatePropagation();
});
addEventListener("pageshow", (event) => event.persisted && location.reload());

function showBreak(state) {
  document.querySelector(".fw-page-lost")?.remove();
  if (state === "alive") return;
  const banner = Object.assign(document.createElement("div"), { className: "fw-lost fw-page-lost", role: "alert" });
  const button = Object.assign(document.createElement("button"), { textContent: "Reconnect" });
  button.onclick = () => location.reload();
  banner.dataset.state = state;
  banner.append(BREAKS[state], button);
  document.body.prepend(banner);
}

// The banner of a page without a workbench, which has its own, with what becomes of the work.
async function watchPage(kernel) {
  await Promise.race([kernel.info, new Promise((resume) => setTimeout(resume, SLOWEST_MS))]);
  const unanswered = unansweredBy(kernel);
  let changes = 0;
  const stop = watchKernel(kernel, async (state) => {
    const change = ++changes;
    if (state !== "alive") return showBreak(state);
    // A kernel that restarted during the break has no widgets.
    const owed = [...unanswered];
    const { content } = await kernel.requestCommInfo({});
    if (change !== changes) return;
    const isBehind = owed.some((id) => unanswered.has(id));
    showBreak(!Object.keys(content.comms).length ? "ended" : isBehind ? "behind" : "alive");
  });
  const looking = setInterval(() => {
    if (!document.querySelector(".fw-keeper")) return;
    clearInterval(looking);
    stop();
    showBreak("alive");
  }, 250);
}

// Voilà sets this when it has started, before it draws the outputs.
Object.defineProperty(window, "jupyterapp", {
  configurable: true,
  set(app) {
    Object.defineProperty(window, "jupyterapp", { value: app, writable: true });
    if (!app.widgetManager) return showBreak("ended");
    waitForWidgets(app.widgetManager);
    catchUp(app.widgetManager);
    watchPage(app.widgetManager.kernel);
  },
});
