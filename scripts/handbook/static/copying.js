// What can be taken away: the solve line, a link to the case, and the formulas.

const EXPORT_TITLES = {
  text: "Plain text",
  latex: "LaTeX",
  python: "Python",
  spreadsheet: "Spreadsheet",
  semicolons: "Spreadsheet with ; and decimal commas",
};

/** Where the browser withholds the clipboard, `source` is selected, ready for Ctrl+C. */
function copyButton(title, text, source) {
  const button = html("button", { type: "button", "aria-live": "polite" }, title);
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
    } catch {
      if (source) getSelection().selectAllChildren(source);
      button.textContent = source ? "Selected: now copy it" : "Copy it from the address bar";
    }
    setTimeout(() => (button.textContent = title), 2500);
  });
  return button;
}

function commandOf(state, outcome, lead) {
  const { entry } = state;
  if (!entry.isBuiltIn) {
    const flags = html(
      "code",
      { class: "flags" },
      solveFlags(solveKeys({ ...state, units: "si" }, outcome)),
    );
    return [
      html(
        "p",
        {},
        "This is a shape of your own. To solve it, give geofactor solve its file and these keys, in mm and MPa:",
      ),
      flags,
    ];
  }
  const line = solveLine(state, outcome);
  // Each flag stays on one line with its value.
  const pieces = line.split(/ (?=--)/).map((piece, i) => [i > 0 && " ", html("span", {}, piece)]);
  const code = html("code", { class: "solve" }, pieces);
  return [
    html("p", {}, lead),
    html(
      "div",
      { class: "command" },
      code,
      copyButton("Copy", () => line, code),
    ),
  ];
}

function exportText(formula, kind) {
  if (kind !== "semicolons") return formula.exports[kind];
  return formula.exports.spreadsheet?.replaceAll(",", ";").replaceAll(".", ",");
}

function exportAdvice(entry, formula, kind) {
  const lengths = entry.isScalable ? "Lengths may be in any one unit." : "Lengths are in mm.";
  const isSheet = kind === "spreadsheet" || kind === "semicolons";
  const meanings = formula.arguments.map((key, i) => {
    const { symbol } = namesOf(entry, key);
    const hasNeck = key === "depth" && entry.inputs.some((input) => input.key === "neck");
    const meaning = hasNeck ? `(${namesOf(entry, entry.inputs[0].key).symbol} − d)/2` : symbol;
    const name = isSheet ? `${String.fromCharCode(65 + i)}2` : key;
    return [i > 0 && ", ", html("code", {}, name), " is ", meaning ? math(meaning) : key];
  });
  const advice = isSheet
    ? " Outside its range it gives #N/A. Its functions have their English names."
    : clashingLetters(entry, formula);
  const hasBound = formula.kind !== "published" && !entry.front; // A front's is of its greatest Y.
  const bound = hasBound && ` within ${boundText(formula.error)}`;
  const gives = ["It gives ", math(factorSymbol(entry)), bound];
  return [gives, ". Here ", meanings, `. ${lengths}`, advice];
}

/** A formula may call a step r or P, which on the page are a radius and a force. */
function clashingLetters(entry, { ranges, steps }) {
  const keys = [...entry.inputs.map(({ key }) => key), entry.resultant?.key].filter(Boolean);
  const symbols = keys.map((key) => namesOf(entry, key).symbol);
  const own = new Set([...ranges.map(({ name }) => name), ...steps.map(([name]) => name)]);
  const letters = symbols.filter((symbol) => own.has(symbol) && !keys.includes(symbol));
  const listed = new Intl.ListFormat("en-GB").format(letters);
  return letters.length > 0 && ` The formula uses ${listed} in another sense, which it defines.`;
}

function exportsOf(entry) {
  const { formulas } = entry;
  const [code, advice] = [
    html("pre", { tabindex: 0, "aria-label": "The formula" }),
    html("p", { class: "aside" }),
  ];
  const which = html(
    "select",
    { id: "export-formula", change: update },
    formulas.map((formula) => html("option", { value: formula.name }, formulaTitle(formula))),
  );
  const how = html(
    "select",
    { id: "export-kind", change: update },
    Object.entries(EXPORT_TITLES).map(([value, title]) => html("option", { value }, title)),
  );
  which.selectedIndex = Math.max(
    formulas.findIndex(({ kind }) => kind === "fit"),
    0,
  );

  function update() {
    const formula = formulas[which.selectedIndex];
    for (const option of how.options) option.disabled = !exportText(formula, option.value);
    if (!exportText(formula, how.value)) how.value = "python";
    code.textContent = exportText(formula, how.value);
    const isLong = !formula.exports.spreadsheet;
    refill(
      advice,
      exportAdvice(entry, formula, how.value),
      isLong && " It is too long for a spreadsheet's cell.",
    );
  }
  update();
  return [
    html("h2", {}, "Copy a formula"),
    html(
      "div",
      { class: "controls" },
      html("label", {}, "Formula ", which),
      html("label", {}, "as ", how),
      copyButton("Copy", () => code.textContent, code),
    ),
    code,
    advice,
  ];
}
