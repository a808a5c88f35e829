// The bar and its messages, drawn from the keeper's state. Text is only ever set as text.
const OFFERED_ON_ARRIVAL = 3;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children.filter(Boolean));
  return made;
}

function button(label, onclick, className = "") {
  return Object.assign(element("button", `jupyter-button ${className}`, label), { onclick });
}

function message(className, text, ...buttons) {
  const row = element("div", `fw-message ${className}`, element("span", "", text), ...buttons);
  row.setAttribute("role", className.includes("fw-error") ? "alert" : "status");
  return row;
}

function saveAsFile({ file, content }) {
  const link = Object.assign(document.createElement("a"), { download: file });
  link.href = URL.createObjectURL(new Blob([content]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function when(time) {
  const isToday = new Date(time).toDateString() === new Date().toDateString();
  const day = isToday ? {} : { dateStyle: "medium" };
  return new Date(time).toLocaleString([], { ...day, timeStyle: "short" });
}

function banner(keeper) {
  const fate = keeper.isAtRisk
    ? "Your work is not kept in this browser: download the project first."
    : keeper.keptAt && `Your work up to ${when(keeper.keptAt)} is kept in this browser.`;
  return message(
    "fw-error fw-lost",
    [BREAKS[keeper.connection], fate, keeper.advice].filter(Boolean).join(" "),
    (keeper.isOwnPage || keeper.connection === "behind") &&
      button("Reconnect", () => keeper.reconnect(), "mod-primary"),
    keeper.latest && button("Download the project", () => keeper.downloadLatest()),
  );
}

function recentRow(keeper, copy) {
  const isDamaged = keeper.unopened.has(copy.digest);
  const about = ` · ${when(copy.time)} · ${isDamaged ? "could not be opened" : copy.numbers}`;
  return element(
    "li",
    "fw-message",
    element("span", "", element("b", "", copy.name), about),
    !isDamaged && keeper.isAlive && button("Continue", () => keeper.open(copy)),
    button("Download", () => keeper.download(copy)),
    button("Delete", () => {
      if (confirm(`Delete "${copy.name}" from this browser?`)) keeper.remove(copy);
    }),
  );
}

function recentList(keeper) {
  const { recent, listing } = keeper;
  const shown = listing === "offer" ? recent.slice(0, OFFERED_ON_ARRIVAL) : recent;
  const heading = recent.length ? "Work kept in this browser." : "No work is kept in this browser.";
  const removeAll = () => {
    if (confirm("Delete all the work that this browser keeps? Saved files stay.")) keeper.remove();
  };
  return element(
    "div",
    "fw-notice fw-recent",
    message(
      "",
      heading,
      shown.length < recent.length && button(`Show all ${recent.length}`, () => keeper.list("all")),
      recent.length && button("Delete all", removeAll),
      button("Close", () => keeper.list("")),
    ),
    element("ul", "", ...shown.map((copy) => recentRow(keeper, copy))),
  );
}

function messages(keeper) {
  const [error, notices] = ["error", "notices"].map((name) => keeper.model.get(name));
  const close = () => button("Close", () => keeper.dismiss());
  return [
    !keeper.isAlive && banner(keeper),
    keeper.isAlive && keeper.isResuming && message("fw-notice fw-resuming", "Bringing back your work…"),
    keeper.isAlive && keeper.trouble && message("fw-error fw-unkept", keeper.trouble),
    error && message("fw-error", error, close()),
    notices.length && message("fw-notice", notices.join(" "), close()),
    keeper.listing && recentList(keeper),
  ].filter(Boolean);
}

// Returns the function that draws. What has not changed is left, with its focus.
function keeperView(el, keeper) {
  const save = button("Save", () => keeper.save());
  const recent = button("Recent", () => keeper.list(keeper.listing ? "" : "all"));
  const [time, below] = [element("span", "fw-saved"), element("div", "fw-messages")];
  save.title = "Download the project as a file";
  recent.title = "The work that this browser keeps";
  time.title = "Every change is kept in this browser. Save gives you a file.";
  el.replaceChildren(element("div", "fw-keeper-buttons", save, recent, time), below);
  return () => {
    const kept = keeper.isSaving ? "saving…" : keeper.keptAt ? `saved ${when(keeper.keptAt)}` : "";
    const isUnsaved = keeper.trouble || (keeper.isSaving && !keeper.isAlive);
    time.textContent = isUnsaved ? "not saved" : keeper.isTyping ? "typing…" : kept;
    time.dataset.time = keeper.keptAt;
    recent.setAttribute("aria-expanded", Boolean(keeper.listing));
    const fresh = element("div", "", ...messages(keeper));
    if (fresh.innerHTML === below.innerHTML) return;
    below.replaceChildren(...fresh.children);
    below.querySelector(".fw-error")?.scrollIntoView({ block: "nearest" });
  };
}
