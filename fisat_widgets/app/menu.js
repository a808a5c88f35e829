function render({ model, el }) {
  const row = (className, name) => {
    const made = Object.assign(document.createElement("nav"), { className });
    made.setAttribute("aria-label", name);
    return made;
  };
  const button = (textContent, onclick) =>
    Object.assign(document.createElement("button"), { textContent, onclick, className: "jupyter-button" });
  const link = (...place) => button(place.at(-1), () => model.send({ place }));
  const mark = (nav, text) => {
    for (const each of nav.children) each.ariaCurrent = each.textContent === text ? "page" : null;
  };

  const [steps, methods] = [row("fw-steps", "Steps"), row("fw-methods", "Methods")];
  let [shownStep, folded] = [null, []];
  const more = button("More methods", () => unfold(more.ariaExpanded !== "true"));
  const unfold = (open) => {
    more.ariaExpanded = open;
    for (const each of folded) each.hidden = !open && !each.ariaCurrent;
  };
  more.classList.add("fw-more-methods");
  steps.append(...model.get("steps").map((each) => link(each.name)));
  el.append(steps, methods);

  // The buttons stay for as long as their step does, so that the keyboard keeps its place.
  const draw = () => {
    const [step, label] = model.get("place");
    const own = model.get("steps").find((each) => each.name === step);
    if (!own) return;
    if (step !== shownStep) {
      [shownStep, folded] = [step, own.more.map((each) => link(step, each))];
      const main = own.main.map((each) => link(step, each));
      methods.replaceChildren(...main, ...(folded.length ? [more, ...folded] : []));
      methods.hidden = methods.children.length < 2;
      more.ariaExpanded = false;
    }
    mark(steps, step);
    mark(methods, label);
    unfold(more.ariaExpanded === "true");
  };
  model.on("change:place", draw);
  draw();
}

export default { render };
