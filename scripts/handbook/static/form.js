// One entry: its form, and everything that follows what is typed.

class EntryView {
  /** `onChange` hears of each new state. */
  constructor(state, onChange) {
    const { entry } = state;
    this.state = state;
    this.onChange = onChange;
    this.start = outcomeOf(startingState(entry, "si"));
    this.drawn = this.start; // the last case that could be drawn
    this.parts = {
      drawing: html("figure", { class: "drawing" }),
      sizes: html("div"),
      load: html("div"),
      answer: html("div", { id: "answer", role: "status" }),
      definitions: html("div", { class: "definitions" }),
      chart: html("figure", { class: "plot" }),
      comparison: html("section", { class: "comparison card" }),
      command: html("div"),
      range: html("li"),
      back: html("a", { class: "back" }, "← All configurations"),
      loads: html("nav", { class: "tabs", "aria-label": "Load" }),
    };
    this.element = this.layout();
    this.fillFields();
  }

  layout() {
    const { entry, notices } = this.state;
    const { parts } = this;
    const link = () => location.href.replace(/#.*/s, "") + addressOf(this.state);
    return html(
      "article",
      { "data-entry": entry.id },
      parts.back,
      html("div", { class: "heading" }, html("h1", { tabindex: -1 }, entry.title), parts.loads),
      notices.map((notice) => html("p", { class: "notice" }, notice)),
      html(
        "div",
        { class: "columns" },
        html(
          "section",
          { class: "given card", "aria-label": "Dimensions and load" },
          entry.drawing && parts.drawing,
          parts.sizes,
          this.loadSwitch(),
          parts.load,
        ),
        html(
          "section",
          { class: "found card", "aria-label": "Results" },
          parts.answer,
          parts.definitions,
          parts.chart,
        ),
        html(
          "section",
          { class: "terms card" },
          html("h2", {}, "Where it holds"),
          html(
            "ul",
            {},
            parts.range,
            shown(entry.remarks).map((remark) =>
              html("li", {}, entry.isAdded ? remark : sentence(remark)),
            ),
          ),
        ),
      ),
      parts.comparison,
      html(
        "section",
        { class: "check card" },
        html("h2", {}, "Share or check this case"),
        html(
          "p",
          { class: "share" },
          "The address holds your inputs. ",
          copyButton("Copy link", link),
        ),
        parts.command,
      ),
      html("section", { class: "exports card" }, exportsOf(entry)),
    );
  }

  loadSwitch() {
    const ways = loadFields(this.state.entry);
    if (ways.length < 2) return null;
    const choose = (key) => () => this.show(withLoadAs(this.state, key));
    return html(
      "fieldset",
      { class: "switch ways" },
      html("legend", {}, "Give the load as"),
      ways.map(({ key, label }) =>
        html(
          "label",
          {},
          html("input", { type: "radio", name: "way", value: key, change: choose(key) }),
          html("span", {}, label.replace("Bending moment", "Moment")),
        ),
      ),
    );
  }

  field({ key, symbol, label, unit, sign, ifEmpty }) {
    const id = `field-${key}`;
    const light = (isOn) => () => {
      this.focused = isOn ? key : null;
      this.lightDimension();
    };
    const input = html("input", {
      id,
      name: key,
      type: "text",
      autocomplete: "off",
      spellcheck: "false",
      maxlength: 40,
      inputmode: sign === "any" && !ifEmpty ? "text" : "decimal", // A phone's number pad has no minus.
      value: this.state.texts[key] ?? "",
      placeholder: ifEmpty,
      "aria-describedby": `unit-${key} problem-${key}`,
      focus: light(true),
      blur: light(false),
      input: () => {
        this.state = { ...this.state, texts: scope(this.state.texts), before: null };
        this.state.texts[key] = input.value;
        this.update();
      },
    });
    const hint = key === "crack" && this.state.entry.startsUncracked && "0 gives Kt, with no crack";
    return html(
      "div",
      { class: "field" },
      html(
        "label",
        { for: id },
        symbol && math(symbol),
        " ",
        html("span", {}, label, hint && aside(hint)),
      ),
      input,
      html("span", { class: "unit", id: `unit-${key}` }, unitFor(unit, this.state.units).name),
      html("p", { class: "problem", id: `problem-${key}` }),
    );
  }

  fillFields() {
    const fields = fieldsOf(this.state);
    refill(
      this.parts.sizes,
      fields.filter((each) => !each.isLoad).map((each) => this.field(each)),
      fixedSizes(this.state.entry).map((size) => fixedRow(size, this.state.units)),
    );
    refill(
      this.parts.load,
      fields.filter((each) => each.isLoad).map((each) => this.field(each)),
    );
    for (const way of this.element.querySelectorAll(".ways input")) {
      way.checked = way.value === this.state.loadKey;
    }
  }

  /** For a change of units, or of the way that the load is given. */
  show(state) {
    this.state = state;
    this.fillFields();
    this.update();
  }

  update() {
    const { state, parts } = this;
    const outcome = (this.outcome = outcomeOf(state));
    const isDone = outcome.status === "done";
    for (const input of this.element.querySelectorAll(".field input")) {
      const { problem, isUnfinished } = outcome.problems.get(input.name) ?? {};
      input.setAttribute("aria-invalid", Boolean(problem));
      input.classList.toggle("unfinished", Boolean(isUnfinished));
      refill(input.parentElement.querySelector(".problem"), !isUnfinished && problem);
    }
    if (outcome.keys) this.drawn = outcome;
    this.draw();
    parts.answer.dataset.status = outcome.status;
    refill(parts.answer, isDone ? figuresOf(state, outcome) : refusalOf(state, outcome));
    refill(parts.definitions, definitionsOf(state, outcome));
    refill(parts.comparison, comparisonOf(state, outcome));
    refill(
      parts.command,
      isDone &&
        commandOf(state, outcome, "With geofactor installed, this solves it by finite elements:"),
    );
    const ranges = state.entry.formulas[0].ranges.map((range) => rangeText(range, state.units));
    refill(
      parts.range,
      ranges.map((range, i) => [i ? "; " : "Range: ", range]),
      ".",
    );
    refill(parts.loads, loadLinks(state));
    parts.back.href = linkTo(null, state.units);
    this.plot();
    this.onChange(state);
  }

  draw() {
    const { state, drawn } = this;
    if (!state.entry.drawing) return;
    const picture = drawingOf(state, drawn.status === "done" ? drawn.point : drawn.keys);
    picture.setAttribute("role", "img");
    picture.setAttribute(
      "aria-label",
      `Drawing: ${state.entry.title}, with its dimensions and load`,
    );
    const cut = state.entry.drawing === "front" ? "Cut open at the crack. " : "";
    refill(this.parts.drawing, picture, html("figcaption", {}, `${cut}Not to scale.`));
    this.lightDimension();
  }

  lightDimension() {
    for (const dimension of this.parts.drawing.querySelectorAll(".dimension")) {
      dimension.classList.toggle("lit", dimension.dataset.key === this.focused);
    }
  }

  plot(width = Math.max(this.parts.chart.clientWidth, 280)) {
    const reference = this.outcome.status === "done" ? this.outcome : this.start;
    refill(
      this.parts.chart,
      reference.variables && chartOf(this.state, this.outcome, reference, width),
    );
  }
}

function fixedRow({ symbol, label, value, unit }, units) {
  const { name, size } = unitFor(unit, units);
  return html(
    "div",
    { class: "field fixed" },
    html("span", {}, symbol && math(symbol), ` ${label}, fixed by the fit`),
    html("b", {}, shortNumber(value / size, 6)),
    html("span", { class: "unit" }, name),
  );
}
