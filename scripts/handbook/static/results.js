// The results in words: our numbers or why there are none, and the other formulas beside them.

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
  if (name.startsWith("K_")) return [`K_{${name.slice(2)}}`, "stress intensity", `${stress}√${length}`];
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
    return html("div", { class: "tile" },
      html("div", { class: "symbol" }, math(symbol)),
      html("div", { class: "value" },
        figure(name, value, share * value), unit && [" ", html("span", { class: "unit" }, unit)]),
      html("div", { class: "what" }, words),
    );
  });
  const [best] = state.entry.formulas;
  const basis = best.kind === "added"
    ? "as the fit's file states"
    : `from ${best.kind === "published" ? "a published formula" : "our fit"}, checked against finite elements`;
  const bound = share < 1 ? `± ${boundText(share)}` : `± ${shortNumber(outcome.bound, 2)} in the factor`;
  return [
    html("div", { class: "tiles" }, tiles),
    html("p", { class: "bound" }, html("b", {}, `Error bound ${bound}`), `, ${basis}.`),
    best.note && html("p", { class: "notice" }, best.note),
    state.entry.front && frontOf(state, outcome),
  ];
}

function frontOf(state, outcome) {
  const { keys, point, front } = outcome;
  const { scale } = intensityScale(state, outcome);
  const unit = captionOf("K_I", state, outcome)[2];
  const place = `$φ$ = ${shortNumber(point.phi)}°`;
  const ends = [[front[0], "Near the surface"], [front.at(-1), "At the depth"]].map(([end, words]) =>
    html("li", {}, sentence(`${words}, $φ$ = ${end.point.phi}°: $Y$ = `),
      figure(`Y at ${end.point.phi}`, end.factor, outcome.bound), sentence(", $K_{I}$ = "),
      `${resultNumber(end.factor * scale, outcome.bound * scale)} ${unit}`));
  return [
    html("p", {}, sentence("phi" in keys ? `These are at ${place}.` : `These are at ${place}, where $K_{I}$ is greatest.`)),
    html("ul", { class: "plain" }, ends),
    front.some(({ factor }) => factor < 0) && html("p", { class: "notice" },
      "K is negative on part of this front. That holds only if another load keeps the crack open."),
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
  const differs = (digits) => ![range.low, range.high].some((end) => text(end, digits) === text(value, digits));
  return text(value, [3, 5, 7].find(differs) ?? 10);
}

function refusalOf(state, outcome) {
  const box = (kind, title, ...words) => html("div", { class: `refusal ${kind}` }, html("h2", {}, title), words);
  if (outcome.status === "incomplete") {
    const wanting = fieldsOf(state).filter(({ key }) => outcome.problems.has(key));
    return box("", "No result yet", wanting.map(({ key, label }) =>
      html("p", {}, `${label}: `, outcome.problems.get(key).problem)));
  }
  if (outcome.status === "impossible") {
    const { fault, needs } = outcome.broken;
    return box("impossible", fault, html("p", {}, "It needs ", math(needs), "."));
  }
  const strays = outcome.strays.map((range) => html("p", {},
    "The fit holds for ", rangeText(range, state.units),
    `. Here it is ${strayText(range, outcome.variables, state.units)}.`));
  return box("outside", strays.length ? "Outside the fit's range" : "The fit has no value here",
    strays, commandOf(state, outcome, "So no number is given. Finite elements can solve this very case:"));
}

/** Which nominal stress each factor uses, with its value if the case has a result. */
function definitionsOf(state, outcome) {
  const { entry, units } = state;
  const { resultant, net, stressSymbol } = entry;
  const consequence = isUncracked(entry, outcome) ? "peak" : consequenceOf(entry);
  if (!consequence) {
    return html("p", {}, "The fit's file lacks a size that would turn this factor into a stress or a K.");
  }
  const [gross, mode] = [grossSymbol(entry), entry.quantity.slice(2) || "I"];
  const size = (stress) => outcome.status === "done" && ` = ${measureText(stress(), "MPa", units)}`;
  const crack = entry.isBuiltIn ? "a" : `${entry.drawnCrack ? "whole " : ""}crack`;
  const law = {
    peak: net
      ? `${stressSymbol}_{max} = K_{t,net} ${stressSymbol}_{net} = K_{t,gross} ${gross}`
      : `${stressSymbol}_{max} = ${resultant ? "K_{t,gross}" : "K_{t}"} ${gross}`,
    K: `K_{${mode}} = ${entry.symbol} ${gross} √(π ${crack})`,
    H: `H_{I} = F ${gross} t^{p}`,
  }[consequence];
  const row = (term, ...words) => [html("dt", {}, term), html("dd", {}, words)];
  const whole = entry.shape === "shoulder" ? "on the larger section" : "on the whole section, uncut";
  const isUnnamed = resultant && state.loadKey !== resultant.key;
  const aside = (words) => html("span", { class: "aside" }, words);
  return html("dl", {},
    row("Definition", math(law),
      consequence === "H" && aside(sentence("At a distance $r$ ahead of the root, the stress is $H_{I}/(√(2π) r^{p})$."))),
    net && row("Net stress", math(`${stressSymbol}_{net} = ${net.text}`),
      size(() => outcome.stress / valueOf(net.ratio, outcome.keys)),
      aside("on the smallest section, as in Peterson's charts")),
    resultant
      ? row("Gross stress", math(`${gross} = ${resultant.text}`), size(() => outcome.stress),
          aside([whole, isUnnamed && sentence(`; $${namesOf(entry, resultant.key).symbol}$ is the ${resultant.key}`),
            isUnnamed && resultant.addsThickness && sentence(", $B$ the thickness")]))
      : row("Applied stress", math(gross), size(() => outcome.stress),
          aside(entry.isAdded ? "the gross stress of the case that was fitted" : "far from the hole or notch; gross and net are the same")),
  );
}

/** Too low is unsafe. A difference within our own error bound is none. */
function verdictOf(value, { factor, bound }) {
  if (Math.abs(value - factor) <= bound) return ["agrees", "Agrees"];
  if (value > factor) return ["safe", "Too high: safe"];
  return value < factor - 0.01 * Math.abs(factor) ? ["unsafe", "Too low: unsafe"] : ["slight", "Slightly unsafe"];
}

function comparisonRow(formula, state, outcome) {
  const { entry, units } = state;
  const [best] = entry.formulas;
  const cell = (title, ...words) => html("td", { "data-title": title }, words);
  const isOurs = formula.kind !== "published";
  const isShipped = formula.kind === "table" || formula.kind === "fit";
  const [repeated, rest] = [`${formula.title}, `, `${formula.source}, `];
  const source = isShipped ? "" : rest.slice(rest.startsWith(repeated) ? repeated.length : 0, -2);
  const found = outcome.status === "done" && formulaAt(formula, outcome.point);
  let cells = [html("td", { colspan: 3, class: "none idle" }, "–")];
  if (found?.value !== undefined) {
    const isClose = isShipped && formula.error < 0.01;
    const [kind, words] = isClose ? ["agrees", "Within its bound"] : verdictOf(found.value, outcome);
    const isClear = Math.abs(outcome.factor) > 10 * outcome.bound;
    const error = (found.value - outcome.factor) / Math.abs(outcome.factor);
    cells = [
      cell("Value", figure(formula.name, found.value, outcome.bound)),
      cell("Error here", formula === best ? `± ${boundText(outcome.bound / Math.abs(outcome.factor))}` : isClear ? errorText(error) : "–"),
      cell(null, formula !== best && html("span", { class: `verdict ${kind}` }, words)),
    ];
  } else if (found) {
    const [stray] = found.strays;
    const why = stray ? ["Only for ", rangeText(stray, units)] : "It has no value here";
    cells = [html("td", { colspan: 3, class: "none" }, why)];
  }
  return html("tr", { class: formula === best && "best", "data-formula": formula.name },
    html("th", { scope: "row" }, formulaTitle(formula),
      source && html("span", { class: "aside" }, source),
      formula.note && formula !== best && html("span", { class: "aside" }, `Note: ${formula.note}.`)),
    cells,
    cell("Worst in its range", isOurs || formula === best ? `± ${boundText(formula.error)}` : errorText(formula.worst)),
  );
}

function comparisonOf(state, outcome) {
  const { entry } = state;
  if (entry.formulas.length < 2) return [];
  const head = ["Formula and source", math(factorSymbol(entry)), "Error here", "Verdict", "Worst in its range"];
  const hasPublished = entry.formulas.slice(1).some(({ kind }) => kind === "published");
  return [
    html("h2", {}, hasPublished ? "Published formulas at this point" : "Our fits at this point"),
    html("table", {},
      html("thead", {}, html("tr", {}, head.map((title) => html("th", { scope: "col" }, title)))),
      html("tbody", {}, entry.formulas.map((formula) => comparisonRow(formula, state, outcome)))),
    html("p", { class: "aside" }, "Errors here are against the first row. ",
      hasPublished && "The formulas are as the sources named print them, so a miss may be a copyist's."),
  ];
}
