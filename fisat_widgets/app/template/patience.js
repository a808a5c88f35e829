// On a slow computer the widgets' own time limits would leave a page without its widgets for good.

// anywidget gives a widget two seconds to load, and never draws one that took longer.
AbortSignal.timeout = ((timeout) => (ms) => timeout(Math.max(ms, 60000)))(AbortSignal.timeout.bind(AbortSignal));

// An output looks for its widget ten times a second, for two seconds. One that arrives after the
// last look and before the end is "not found". So the looking begins when the widgets have come.
function waitForWidgets(manager) {
  const look = manager.get_model.bind(manager);
  const come = new Promise((done) => [manager.modelRegistered, manager.restored].forEach((each) => each.connect(done)));
  manager.get_model = (id) => (manager.has_model(id) || manager.restoredStatus ? look(id) : come.then(() => look(id)));
}

Object.defineProperty(window, "jupyterapp", {
  configurable: true,
  set(app) {
    Object.defineProperty(window, "jupyterapp", { value: app, writable: true });
    if (app.widgetManager?.modelRegistered) waitForWidgets(app.widgetManager);
  },
});
