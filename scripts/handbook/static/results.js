// The results in words: our numbers, or why there are none.

const OWN_TITLES = { table: "Our table", fit: "Our formula", added: "Your fit" };

/** A published formula goes by its author, and one of ours by its kind. */
function formulaTitle(formula) {
  return formula.title ?? OWN_TITLES[formula.kind];
}

function factorSymbol(entry) {
  return entry.quantity === "Kt" && !entry.net ? "K_{t}" : entry.symbol;
}

/** The symbol, the words and the unit of a result. */
function captionOf(name, state, outcome) {
  const { entry, units } = state;
  const [stress, length] = [unitFor("MPa", units).name, units === "si" ? "m" : "in"];
  const isFinite = entry.net || entry.resultant;
  if (name === "Kt_net") return ["K_{t,net}", "on the net stress"];
  if (name === "Kt") {
    return isFinite ? ["K_{t,gross}", "on the gross stress"] : ["K_{t}", "on the applied stress"];
  }
  if (name === "peak_stress") {
    const words = entry.load === "torsion" ? "peak shear stress" : "peak stress";
    return [`${entry.stressSymbol}_{max}`, words, stress];
  }
  if (name === "H_I") {
    const power = html("sup", {}, intensityScale(state, outcome).power.toFixed(4));
    return ["H_{I}", "notch stress intensity", [`${stress}·${length}`, power]];
  }
  if (name.startsWith("K_"))
    return [`K_{${name.slice(2)}}`, "stress intensity", `${stress}√${length}`];
  const basis = name === "Y_net" ? "net" : isFinite ? "gross" : "applied";
  return [entry.symbol, `on the ${basis} stress`];
}

function figure(name, value, bound) {
  return html("data", { value, "data-name": name }, resultNumber(value, bound));
}

function figuresOf(state, outcome) {
  const share = outcome.bound / Math.abs(outcome.factor);
  const tiles = Object.entries(resultsOf(state, outcome)).map(([name, value]) => {
    const [symbol, words, unit] = captionOf(name, state, outcome);
    return html(
      "div",
      { class: "tile" },
      html("div", { class: "symbol" }, math(symbol)),
      html(
        "div",
        { class: "value" },
        figure(name, value, share * value),
        unit && [" ", html("span", { class: "unit" }, unit)],
      ),
      html("div", { class: "what" }, words),
    );
  });
  const [best] = state.entry.formulas;
  const basis =
    best.kind === "added"
      ? "as the fit's file states"
      : `from ${best.kind === "published" ? "a published formula" : "our fit"}, checked against finite elements`;
  const bound =
    share < 1 ? `± ${boundText(share)}` : `± ${shortNumber(outcome.bound, 2)} in the factor`;
  return [
    html("div", { class: "tiles" }, tiles),
    html("p", { class: "bound" }, html("b", {}, `Error bound ${bound}`), `, ${basis}.`),
    best.kind === "added" && aside("Source: ", best.source),
    best.note && html("p", { class: "notice" }, best.note),
    state.entry.front && frontOf(state, outcome),
  ];
}

function frontOf(state, outcome) {
  const { keys, point, front } = outcome;
  const { scale } = intensityScale(state, outcome);
  const unit = captionOf("K_I", state, outcome)[2];
  const place = `$φ$ = ${shortNumber(point.phi)}°`;
  const ends = [
    [front[0], "Near the surface"],
    [front.at(-1), "At the depth"],
  ].map(([end, words]) =>
    html(
      "li",
      {},
      sentence(`${words}, $φ$ = ${end.point.phi}°: $Y$ = `),
      figure(`Y at ${end.point.phi}`, end.factor, outcome.bound),
      sentence(", $K_{I}$ = "),
      `${resultNumber(end.factor * scale, outcome.bound * scale)} ${unit}`,
    ),
  );
  return [
    html(
      "p",
      {},
      sentence(
        "phi" in keys
          ? `These are at ${place}.`
          : `These are at ${place}, where $K_{I}$ is greatest.`,
      ),
    ),
    html("ul", { class: "plain" }, ends),
    front.some(({ factor }) => factor < 0) &&
      html(
        "p",
        { class: "notice" },
        "K is negative on part of this front. That holds only if another load keeps the crack open.",
      ),
  ];
}

function rangeText({ label, low, high, unit }, units) {
  const [from, to] = [low, high].map((end) => measureText(end, unit, units));
  return [math(label), low === high ? ` = ${from}` : ` from ${from} to ${to}`];
}

/** With as many digits as tell it from the end of the range that it has passed. */
function strayText(range, variables, units) {
  const text = (value, digits) => measureText(value, range.unit, units, digits);
  const value = variables[range.name];
  const differs = (digits) =>
    ![range.low, range.high].some((end) => text(end, digits) === text(value, digits));
  return text(value, [3, 5, 7].find(differs) ?? 10);
}

function refusalOf(state, outcome) {
  const box = (kind, title, ...words) =>
    html("div", { class: `refusal ${kind}` }, html("h2", {}, title), words);
  if (outcome.status === "incomplete") {
    const wanting = fieldsOf(state).filter(({ key }) => outcome.problems.has(key));
    return box(
      "",
      "No result yet",
      wanting.map(({ key, label }) =>
        html("p", {}, `${label}: `, outcome.problems.get(key).problem),
      ),
    );
  }
  if (outcome.status === "impossible") {
    const { fault, needs } = outcome.broken;
    return box("impossible", fault, html("p", {}, "It needs ", math(needs), "."));
  }
  // Only for the shipped shapes do the rules cover every way for a part to be impossible.
  const offer = state.entry.isAdded
    ? "If such a part can exist, this solves it:"
    : "With geofactor installed, this solves the very case:";
  const strays = outcome.strays.map((range) =>
    html(
      "p",
      {},
      "The fit holds for ",
      rangeText(range, state.units),
      `. Here it is ${strayText(range, outcome.variables, state.units)}.`,
    ),
  );
  return box(
    "outside",
    strays.length ? "Outside the fit's range" : "The fit has no value here",
    strays,
    commandOf(state, outcome, `So no number is given. ${offer}`),
  );
}
