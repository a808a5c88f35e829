const MARKS = { counts: "Counts", lengths: "Lengths", dates: "Dates" };
const HELP =
  "Choose what to mark, then drag over its cells, click a column's letter, or type the range. " +
  "Ctrl adds to a mark. Single fish have lengths and no counts.";

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function render({ model, el }) {
  let chosen = "counts";
  let drag = null;
  const send = (action, details) => model.send({ action, ...details });
  const button = (textContent, onclick) =>
    make("button", { className: "jupyter-button", textContent, onclick });

  const pens = {};
  const boxes = {};
  const choose = (mark) => {
    chosen = mark;
    for (const [each, pen] of Object.entries(pens)) pen.setAttribute("aria-pressed", each === mark);
  };
  const tools = make("div", { className: "fw-marking-tools" });
  for (const [mark, label] of Object.entries(MARKS)) {
    pens[mark] = button(label, () => choose(mark));
    pens[mark].dataset.colour = mark;
    boxes[mark] = make("input", { type: "text", placeholder: "not marked" });
    boxes[mark].setAttribute("aria-label", `Cells of the ${mark}`);
    boxes[mark].onchange = () => send("mark", { mark, area: boxes[mark].value });
    boxes[mark].onkeydown = (event) => event.stopPropagation();
    tools.append(make("span", {}, pens[mark], boxes[mark]));
  }
  tools.append(
    make(
      "span",
      {},
      button("Read as marked", () => send("read")),
      button("Clear marks", () => send("clear")),
      button("Read automatically", () => send("automatic")),
    ),
  );
  choose(chosen);

  const help = make("p", { className: "fw-help" });
  const table = make("table");
  const view = make("div", { className: "fw-marking-cells", tabIndex: 0 }, table);
  view.setAttribute("role", "region");
  view.setAttribute("aria-label", "The sheet");
  const summary = make("summary");
  const details = make("details", {}, summary, tools, help, view);
  details.ontoggle = () => {
    model.set("is_open", details.open);
    model.save_changes();
  };

  const sheets = make("select", { onchange: () => send("sheet", { name: sheets.value }) });
  const chooser = make("label", { className: "fw-marking-sheets" }, "Sheet of this file ", sheets);

  // Row 0 holds the letters, and column 0 the numbers of the rows.
  const placeOf = (cell) => [cell.parentElement.rowIndex, cell.cellIndex];
  const span = (axis) => {
    const ends = [drag.from[axis], drag.to[axis]].map((end) => Math.max(end, 1));
    return drag.from[axis] ? [Math.min(...ends), Math.max(...ends)] : null;
  };
  const outline = () => {
    const [rows, columns] = drag ? [span(0), span(1)] : [];
    const within = (n, ends) => !ends || (ends[0] <= n && n <= ends[1]);
    for (const cell of table.querySelectorAll("td")) {
      const [row, column] = placeOf(cell);
      cell.classList.toggle("fw-dragged", !!drag && within(row, rows) && within(column, columns));
    }
  };
  table.onmousedown = (event) => {
    const cell = event.target.closest("td, th");
    if (!cell || event.button || !placeOf(cell).some(Boolean)) return;
    event.preventDefault();
    drag = { from: placeOf(cell), to: placeOf(cell), x: event.clientX, y: event.clientY };
    outline();
    requestAnimationFrame(follow);
  };
  const move = (event) => {
    if (!drag) return;
    Object.assign(drag, { x: event.clientX, y: event.clientY });
    reach();
  };
  // The cells on view, without the letters and numbers that stay at their edge.
  const edges = () => {
    const { left, top } = view.getBoundingClientRect();
    const { offsetWidth, offsetHeight } = table.rows[0].cells[0];
    const [right, bottom] = [left + view.clientWidth, top + view.clientHeight];
    return { x: [left + offsetWidth + 2, right - 1], y: [top + offsetHeight + 2, bottom - 1] };
  };
  const clamp = (value, [low, high]) => Math.min(Math.max(value, low), high);
  const reach = () => {
    const last = (items, side, place) =>
      Math.max([...items].findLastIndex((each) => each.getBoundingClientRect()[side] <= place), 1);
    const { x, y } = edges();
    const cells = table.rows[table.rows.length - 1].cells;
    const to = [last(table.rows, "top", clamp(drag.y, y)), last(cells, "left", clamp(drag.x, x))];
    if (String(to) === String(drag.to)) return;
    drag.to = to;
    outline();
  };
  // Beyond an edge the sheet scrolls, and the faster the further the pointer is.
  const follow = () => {
    if (!drag) return;
    const { x, y } = edges();
    const beyond = (axis, place, ends) => (drag.from[axis] ? place - clamp(place, ends) : 0);
    const steps = [beyond(1, drag.x, x), beyond(0, drag.y, y)];
    if (steps.some(Boolean)) {
      view.scrollBy(...steps.map((step) => Math.sign(step) * Math.ceil(Math.abs(step) / 3)));
      reach();
    }
    requestAnimationFrame(follow);
  };
  const finish = (event) => {
    if (!drag) return;
    const { rows, columns } = model.get("sheet");
    const corner = (end) =>
      (span(1) ? columns[span(1)[end] - 1] : "") + (span(0) ? rows[span(0)[end] - 1] : "");
    const kept = (event.ctrlKey || event.metaKey) && model.get("marks")[chosen];
    const area = (kept ? `${kept},` : "") + `${corner(0)}:${corner(1)}`;
    drag = null;
    outline();
    send("mark", { mark: chosen, area });
  };
  const listening = new AbortController();
  window.addEventListener("mousemove", move, { signal: listening.signal });
  window.addEventListener("mouseup", finish, { signal: listening.signal });

  const drawSheet = () => {
    const { rows = [], columns = [], texts, colours, hidden = [] } = model.get("sheet");
    const heading = (textContent, scope) => make("th", { textContent, scope });
    const lines = rows.map((row, r) => {
      const cells = texts[r].map((textContent, c) => {
        const cell = make("td", { textContent, title: MARKS[colours[r][c]] ?? "" });
        cell.dataset.colour = colours[r][c];
        cell.dataset.cell = columns[c] + row;
        return cell;
      });
      const className = r && row > rows[r - 1] + 1 ? "fw-after-gap" : "";
      return make("tr", { className }, heading(row, "row"), ...cells);
    });
    const letters = ["Row", ...columns].map((letter) => heading(letter, "col"));
    table.replaceChildren(make("tr", {}, ...letters), ...lines);
    const skipped = hidden.some(Boolean) ? " The middle is not shown: a drag across it marks it." : "";
    help.textContent = HELP + skipped;
    const bad = table.querySelector("[data-colour=bad]");
    if (bad) view.scrollTo(bad.offsetLeft - view.clientWidth / 2, bad.offsetTop - 80);
  };
  const drawRest = () => {
    details.hidden = !model.get("caption");
    summary.textContent = model.get("caption");
    details.open = model.get("is_open");
    const { shown, all = [] } = model.get("sheets");
    chooser.hidden = !all.length;
    sheets.replaceChildren(...all.map((name) => new Option(name, name, false, name === shown)));
    for (const mark in MARKS) boxes[mark].value = model.get("marks")[mark] ?? "";
  };
  model.on("change:sheet", drawSheet);
  for (const name of ["caption", "is_open", "marks", "sheets"]) model.on(`change:${name}`, drawRest);
  el.append(chooser, details);
  drawRest();
  drawSheet();
  return () => listening.abort();
}

export default { render };
