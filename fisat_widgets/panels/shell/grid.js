// One text box moves from cell to cell, so that typing, pasting and input methods work as they do
// in any box. The kernel keeps the rows; this shows them and reports what the user did.
const ROWS_AT_ONCE = 60;
const MOVES = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
  PageUp: [-6, 0], PageDown: [6, 0], Enter: [1, 0],
};

const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);
const within = (value, high) => Math.max(0, Math.min(value, high));

function render({ model, el }) {
  const title = make("span");
  const remove = make("button", { textContent: "Delete row", className: "jupyter-button" });
  const [top, scroller, table] = [make("div"), make("div"), make("table")];
  const box = make("input", { type: "text", spellcheck: false, autocomplete: "off" });
  top.className = "fw-grid-top";
  scroller.className = "fw-grid-cells";
  table.setAttribute("role", "grid");
  top.append(title, remove);
  scroller.append(table);
  el.append(top, scroller);

  let [row, column, drawn] = [1, 0, ROWS_AT_ONCE];
  let [rows, editing, moving] = [[], false, false];
  const text = (r, c) => rows[r]?.[c] ?? "";
  const width = () => rows.reduce((most, each) => Math.max(most, each.length), 1);
  const number = (r) => (model.get("numbers").length ? (model.get("numbers")[r] ?? "") : r + 1);
  const isBad = (r, c) => model.get("bad").some((at) => at[0] === r && at[1] === c);

  // There is always a blank row below and a blank column beside, to add to the table.
  const draw = () => keepingFocus(() => {
    [row, column] = [within(row, Math.max(rows.length, 1)), within(column, width())];
    drawn = Math.max(drawn, row + 2);
    table.replaceChildren();
    table.setAttribute("aria-label", (title.textContent = model.get("description")));
    const columns = width();
    for (let r = 0; r <= Math.min(Math.max(rows.length, 3), drawn); r++) {
      const line = table.insertRow();
      line.append(make("th", number(r) ? { textContent: number(r), scope: "row" } : { role: "gridcell" }));
      for (let c = 0; c <= columns; c++) {
        const cell = line.insertCell();
        cell.textContent = text(r, c);
        if (isBad(r, c)) cell.className = "fw-bad";
      }
    }
    placeBox();
  });

  const drawUpTo = (last) => {
    drawn = last;
    draw();
  };

  const keepingFocus = (change) => {
    const [focused, from, to] = [document.activeElement === box, box.selectionStart, box.selectionEnd];
    moving = true;
    change();
    if (focused) box.focus({ preventScroll: true });
    if (focused) editing ? box.setSelectionRange(from, to) : box.select();
    moving = false;
  };

  const placeBox = () => {
    table.rows[row].cells[column + 1].append(box);
    if (!editing) box.value = text(row, column);
    box.readOnly = model.get("locked");
    box.setAttribute("aria-label", `Row ${number(row)}, ${text(0, column) || "new column"}`);
    box.setAttribute("aria-invalid", isBad(row, column));
    remove.disabled = box.readOnly || row === 0 || row >= rows.length;
  };

  const commit = () => {
    const changed = editing && box.value !== text(row, column);
    editing = false;
    if (!changed) return;
    while (rows.length <= row) rows.push([]);
    rows[row][column] = box.value;
    model.send({ action: "type", row, column, text: box.value });
    draw();
  };

  const goTo = (r, c) => {
    commit();
    [row, column] = [within(r, Math.max(rows.length, 1)), within(c, width())];
    if (row >= drawn) drawUpTo(row + ROWS_AT_ONCE);
    keepingFocus(placeBox);
    box.focus({ preventScroll: true });
    box.select();
    box.parentElement.scrollIntoView({ block: "nearest", inline: "nearest" });
  };

  box.onkeydown = (event) => {
    const sideways = event.key === "ArrowLeft" || event.key === "ArrowRight";
    const far = event.ctrlKey || event.metaKey ? 1e6 : 1;
    if (event.isComposing || (sideways && editing)) return;
    if (event.key in MOVES) {
      const [down, across] = MOVES[event.key];
      goTo(row + down * far, column + across * far);
    } else if (event.key === "Tab" && editing && !event.shiftKey) {
      // Only after typing: otherwise Tab leaves the grid, as it leaves any control.
      row > 0 && column + 1 >= width() ? goTo(row + 1, 0) : goTo(row, column + 1);
    } else if (event.key === "F2") {
      editing = true;
      box.setSelectionRange(box.value.length, box.value.length);
    } else if (event.key === "Escape" && editing) {
      editing = false;
      goTo(row, column);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  };
  box.oninput = () => (editing = true);
  box.onfocus = () => editing || box.select();
  box.onblur = () => moving || commit();
  box.onpaste = (event) => {
    const block = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(block.trim())) return;
    event.preventDefault();
    editing = false;
    model.send({ action: "paste", row, column, text: block });
  };
  table.onmousedown = (event) => {
    const cell = event.target.closest("td");
    if (!cell || (event.target === box && document.activeElement === box)) {
      editing ||= Boolean(cell);
      return;
    }
    event.preventDefault();
    goTo(cell.parentElement.rowIndex, cell.cellIndex - 1);
  };
  remove.onclick = () => model.send({ action: "delete", row });
  scroller.onscroll = () => {
    const nearEnd = scroller.scrollTop + 3 * scroller.clientHeight > scroller.scrollHeight;
    if (nearEnd && drawn < rows.length) drawUpTo(2 * drawn);
  };

  const update = () => {
    rows = model.get("rows").map((each) => [...each]);
    draw();
  };
  const showBad = () => {
    const [first] = model.get("bad");
    drawn = Math.max(drawn, (first?.[0] ?? 0) + 2);
    update();
    const cell = table.querySelector(".fw-bad");
    if (cell && !editing) scroller.scrollTo(cell.offsetLeft - 80, cell.offsetTop - 50);
  };
  for (const name of ["rows", "numbers", "description", "locked"]) model.on(`change:${name}`, update);
  model.on("change:bad", showBad);
  showBad();
}

export default { render };
