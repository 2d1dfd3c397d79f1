// The other formulas beside ours, each with its error at the user's point.

/** Too low is unsafe. A difference within our own error bound is none. */
function verdictOf(value, { factor, bound }) {
  if (Math.abs(value - factor) <= bound) return ["agrees", "Agrees"];
  if (value > factor) return ["safe", "Too high: safe"];
  return value < factor - 0.01 * Math.abs(factor)
    ? ["unsafe", "Too low: unsafe"]
    : ["slight", "Slightly unsafe"];
}

function cell(title, ...words) {
  return html("td", { "data-title": title }, words);
}

/** The value, its error and the verdict; or why there are none. */
function cellsAtPoint(formula, { entry, units }, outcome) {
  if (outcome.status !== "done") return html("td", { colspan: 3, class: "none idle" }, "–");
  const { value, strays } = formulaAt(formula, outcome.point);
  if (value === undefined) {
    const why = strays.length ? ["Only for ", rangeText(strays[0], units)] : "It has no value here";
    return html("td", { colspan: 3, class: "none" }, why);
  }
  const size = Math.abs(outcome.factor);
  const valueCell = cell("Value", figure(formula.name, value, outcome.bound));
  if (formula === entry.formulas[0]) {
    return [valueCell, cell("Error here", `± ${boundText(outcome.bound / size)}`), cell(null)];
  }
  const isCloseFit = formula.kind !== "published" && formula.error < 0.01;
  const [kind, words] = isCloseFit ? ["agrees", "Within its bound"] : verdictOf(value, outcome);
  // Where Y passes through 0, a relative error would mean nothing.
  const error = size > 10 * outcome.bound ? errorText((value - outcome.factor) / size) : "–";
  return [
    valueCell,
    cell("Error here", error),
    cell(null, html("span", { class: `verdict ${kind}` }, words)),
  ];
}

/** Less the title, where it starts with that. */
function sourceOf({ kind, title, source }) {
  if (kind === "table" || kind === "fit" || source === title) return "";
  const isRepeated = source.toLowerCase().startsWith(`${title}, `.toLowerCase());
  return isRepeated ? source.slice(title.length + 2) : source;
}

function comparisonRow(formula, state, outcome) {
  const isBest = formula === state.entry.formulas[0];
  const hasBound = isBest || formula.kind !== "published";
  const note = !isBest && formula.note && aside(`Note: ${formula.note}.`);
  return html(
    "tr",
    { class: isBest && "best", "data-formula": formula.name },
    html("th", { scope: "row" }, formulaTitle(formula), aside(sourceOf(formula)), note),
    cellsAtPoint(formula, state, outcome),
    cell(
      "Worst in its range",
      hasBound ? `± ${boundText(formula.error)}` : errorText(formula.worst),
    ),
  );
}

function comparisonOf(state, outcome) {
  const { entry } = state;
  if (entry.formulas.length < 2) return [];
  const head = [
    "Formula and source",
    math(factorSymbol(entry)),
    "Error here",
    "Verdict",
    "Worst in its range",
  ];
  const hasPublished = entry.formulas.slice(1).some(({ kind }) => kind === "published");
  return [
    html("h2", {}, hasPublished ? "Published formulas at this point" : "Our fits at this point"),
    html(
      "table",
      {},
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          head.map((title) => html("th", { scope: "col" }, title)),
        ),
      ),
      html(
        "tbody",
        {},
        entry.formulas.map((formula) => comparisonRow(formula, state, outcome)),
      ),
    ),
    html(
      "p",
      { class: "aside" },
      "The error here is against the first row, and is uncertain by that row's bound. ",
      entry.front && "The worst in its range is a share of the greatest Y on the front. ",
      hasPublished && "A formula that is quoted at second hand may have been miscopied there.",
    ),
  ];
}
