// One control: its label, its slider, boxes, menu or tick, and its line of help.
// It draws `shown`, and sets `gesture` only from the browser's own input events. Those fire when
// the user drags, presses a key or types, and never when a script sets a value.
const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);
const write = (element, text) => element.textContent !== text && (element.textContent = text);
const token = () => `fw${Math.random().toString(36).slice(2)}`;
// In pixels, as in style.css.
const KNOB = 16;

function render({ model, el }) {
  const first = model.get("shown");
  const [row, help] = [make("div", { className: "fw-field" }), make("div", { className: "fw-help" })];
  const label = make("label", { className: "fw-label", htmlFor: token() });
  // Unanswered edits travel together, since a busy kernel gets only the last of several gestures.
  let [edits, sent] = [{}, ""];
  // The part that is being dragged or typed in.
  let inHand = null;

  const report = (part, value) => {
    delete edits[part];
    edits[part] = value;
    model.set("gesture", { id: (sent = token()), edits: { ...edits } });
    model.save_changes();
  };
  const letGo = (part) => {
    if (inHand === part) inHand = null;
    draw();
  };

  const handles = (first.slider?.at ?? []).map((_, n) => {
    const handle = make("input", { type: "range" });
    handle.oninput = () => {
      // A handle stops at the other one.
      handle.value = (n ? Math.max : Math.min)(...handles.map((each) => each.valueAsNumber));
      report(`handle${n}`, handle.valueAsNumber);
      colourTrack();
    };
    handle.onpointerdown = () => (inHand = handle);
    handle.onpointerup = handle.onpointercancel = handle.onblur = () => letGo(handle);
    return handle;
  });
  const track = make("div", { className: "fw-track" });
  track.append(...handles);
  // Only where there are two handles does the mouse reach the track. It then takes the nearer one.
  track.onpointerdown = (event) => {
    if (event.target !== track || event.button) return;
    const valueAt = ({ clientX }) => {
      const [{ left, width }, { min, max }] = [track.getBoundingClientRect(), handles[0]];
      return Number(min) + ((max - min) * (clientX - left - KNOB / 2)) / (width - KNOB);
    };
    const handle = handles[Number(valueAt(event) > (handles[0].valueAsNumber + handles[1].valueAsNumber) / 2)];
    const follow = (move) => {
      const before = handle.value;
      handle.value = valueAt(move);
      if (handle.value !== before) handle.oninput();
    };
    handle.focus();
    inHand = handle;
    track.setPointerCapture(event.pointerId);
    track.onpointermove = follow;
    track.onpointerup = track.onpointercancel = () => ((track.onpointermove = null), letGo(handle));
    follow(event);
  };
  // The browser would take the focus from the handle again.
  track.onmousedown = ({ target }) => target !== track;
  const colourTrack = () => {
    const shares = handles.map(({ value, min, max }) => (value - min) / (max - min));
    track.style.setProperty("--from", shares.length > 1 ? Math.min(...shares) : 0);
    track.style.setProperty("--to", Math.max(...shares));
    // Where two handles meet, the one that can still move must be on top.
    handles[0].style.zIndex = shares[0] > 0.5 ? 1 : 0;
  };

  const boxes = (first.boxes ?? []).map(({ lines, live }, n) => {
    const box = lines ? make("textarea", { rows: lines }) : make("input", { type: "text" });
    box.autocomplete = "off";
    box.toggleAttribute("data-live", Boolean(live));
    box.oninput = () => {
      inHand = box;
      if (live) report(`box${n}`, box.value);
    };
    box.onchange = () => {
      if (!live) report(`box${n}`, box.value);
      letGo(box);
    };
    box.onblur = () => letGo(box);
    box.onkeydown = ({ key, isComposing }) => {
      if (live && !lines && key === "Enter" && !isComposing) report("entered", true);
    };
    return box;
  });

  const menu = first.menu && make("select", { onchange: () => report("menu", menu.value) });
  const tick = "tick" in first && make("input", { type: "checkbox" });
  if (tick) tick.onchange = () => report("tick", tick.checked);

  const captioned = boxes.flatMap((box, n) => {
    const text = first.boxes[n].caption;
    return text ? [make("span", { className: "fw-box-caption", textContent: text }), box] : [box];
  });
  const parts = [handles.length && track, ...captioned, menu].filter(Boolean);
  row.append(...(tick ? [tick, label] : [label, ...parts]));
  row.dataset.handles = handles.length;
  // JupyterLab would else take the arrow keys. It heeds this only on what has the focus itself.
  for (const each of row.querySelectorAll("input, select, textarea")) each.dataset.lmSuppressShortcuts = "true";
  (tick || menu || boxes[0]).id = label.htmlFor;
  el.append(row, help);

  function draw() {
    const shown = model.get("shown");
    write(label, shown.label);
    write(help, shown.help);
    const named = (n) => shown.label + (handles.length > 1 ? [", from", ", to"][n] : "");
    handles.forEach((handle, n) => (handle.ariaLabel = named(n)));
    boxes.forEach((box, n) => {
      box.placeholder = shown.boxes[n].placeholder ?? "";
      if (boxes.length > 1) box.ariaLabel = `${named(n)} ${shown.boxes[n].caption ?? ""}`.trim();
    });
    // What was shown before the user's last gesture was answered would take that gesture back.
    if (sent && sent === model.get("gesture").id && sent !== shown.answers) return;
    edits = {};
    boxes.forEach((box, n) => {
      if (box !== inHand && box.value !== shown.boxes[n].text) box.value = shown.boxes[n].text;
      handles[n]?.setAttribute("aria-valuetext", shown.boxes[n].text);
    });
    if (handles.length && !handles.includes(inHand)) {
      const { at, ...scale } = shown.slider;
      handles.forEach((handle, n) => (Object.assign(handle, scale).value = at[n]));
      colourTrack();
    }
    if (menu) {
      const { options, index } = shown.menu;
      if ([...menu.options].map((each) => each.value).join("\n") !== options.join("\n")) {
        menu.replaceChildren(...options.map((each) => new Option(each, each)));
      }
      menu.selectedIndex = index;
    }
    if (tick) tick.checked = shown.tick;
  }

  model.on("change:shown", draw);
  draw();
}

export default { render };
