// What ipywidgets and bqplot leave out for those who use a keyboard or a screen reader.
const text = (element) => element?.textContent.trim() ?? "";
const name = (element, label) => label && element.ariaLabel !== label && (element.ariaLabel = label);

function nameControls(root) {
  for (const each of root.querySelectorAll(".fw-paste textarea")) name(each, each.placeholder);
  for (const chart of root.querySelectorAll(".fw-chart")) {
    const figure = chart.querySelector(".bqplot.figure");
    figure?.setAttribute("role", "img");
    if (figure) name(figure, text(chart.querySelector(".fw-caption b")));
  }
  for (const each of root.querySelectorAll(".fw-menu button, .fw-progress button")) {
    each.ariaCurrent = each.matches(".fw-current") ? "step" : null;
    if (each.matches(".fw-more-methods")) each.ariaExpanded = each.matches(".fw-unfolded");
  }
  for (const each of root.querySelectorAll(".fw-upload")) name(each, each.title);
  for (const each of root.querySelectorAll(".fw-table, .fw-code")) each.tabIndex = 0;
  // JupyterLab would else take the arrow keys.
  for (const each of root.querySelectorAll("select, .fw-table, .fw-code")) each.dataset.lmSuppressShortcuts = "true";
}

// A button that leads on is gone once it is pressed. The keyboard then goes to what took its place.
function keepFocus(root) {
  let [last, heading] = [null, null];
  root.addEventListener("focusin", (event) => (last = event.target));
  return () => {
    const before = heading;
    heading = root.querySelector(".fw-stage h3");
    if (!last || ![document.body, last].includes(document.activeElement)) return;
    const ledOn = heading !== before && last.closest(".fw-asking");
    const next = (ledOn || !last.checkVisibility()) && (root.querySelector(".fw-first input") ?? heading);
    if (!next) return;
    if (next.tagName === "H3") next.tabIndex = -1;
    next.focus({ preventScroll: true });
  };
}

function render({ el }) {
  let [observer, timer] = [null, null];
  const start = () => {
    const root = el.closest(".fw-workbench") ?? el.closest(".fw-panel");
    if (!root) return void (timer = setTimeout(start, 200));
    // A panel in a workbench is looked after by the workbench's own.
    if (root !== el.parentElement && root.matches(".fw-workbench")) return;
    if (root.matches(".fw-workbench")) Object.assign(root, { role: "region", ariaLabel: "Workbench" });
    const refocus = keepFocus(root);
    const mend = () => [nameControls(root), refocus()];
    observer = new MutationObserver(() => {
      clearTimeout(timer);
      timer = setTimeout(mend, 120);
    });
    observer.observe(root, { childList: true, subtree: true, attributeFilter: ["class"] });
    mend();
  };
  start();
  return () => [observer?.disconnect(), clearTimeout(timer)];
}

export default { render };
