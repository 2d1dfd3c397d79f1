// From the fields to the numbers, or to the reason why there are none.

/**
 * `status` is "incomplete", "impossible", "outside" or "done". From "outside" on, it has the
 * case's `keys` and its gross `stress`. Only "done" has a `factor`, within `bound`.
 */
function outcomeOf(state) {
  const { entry } = state;
  const { values, problems } = readFields(state);
  if (problems.size) return { status: "incomplete", problems };
  const keys = caseKeys(entry, values);
  const broken = entry.rules.find((rule) => !holds(rule, keys));
  if (broken) return { status: "impossible", problems, broken };
  const stress = grossStress(state, keys);
  if (stress === 0) {
    problems.set("width", { problem: "Enter a width, or give the load as a stress." });
    return { status: "incomplete", problems };
  }
  const found = entry.front ? alongFront(entry, keys) : atPoint(entry.formulas[0], keys);
  const status = found.factor === undefined ? "outside" : "done";
  return { status, problems, keys, stress, ...found };
}

function caseKeys(entry, values) {
  return withSteps(scope(entry.front ? { width: Infinity } : {}, values), entry.following);
}

/** Sides that differ only by rounding are equal. A rule on a field left empty holds. */
function holds({ less, more, mayEqual }, keys) {
  const [smaller, larger] = [valueOf(less, keys), valueOf(more, keys)];
  if (smaller === undefined || larger === undefined) return true;
  const size = Math.abs(smaller);
  return mayEqual ? smaller - 1e-12 * size <= larger : smaller + 1e-9 * size < larger;
}

function grossStress({ entry, loadKey }, keys) {
  if (loadKey === entry.resultant?.key) return valueOf(entry.resultant.gross, keys);
  return loadKey === NET_STRESS ? keys[NET_STRESS] * valueOf(entry.net.ratio, keys) : keys.stress;
}

/** `point` are the keys at which the factor holds. */
function atPoint(formula, point) {
  const { value, strays, variables } = formulaAt(formula, point);
  return { factor: value, bound: Math.abs(value) * formula.error, point, strays, variables };
}

/** At `phi`, or else where K is greatest. Where Y can pass through 0, the bound is absolute. */
function alongFront(entry, keys) {
  const at = (phi) => atPoint(entry.formulas[0], scope(keys, { phi }));
  const front = entry.front.angles.map(at);
  const peak = front.reduce((best, each) => (each.factor > best.factor ? each : best));
  const found = "phi" in keys ? at(keys.phi) : peak;
  const greatest = Math.max(...front.map(({ factor }) => Math.abs(factor)));
  const bound = entry.front.changesSign ? greatest * entry.formulas[0].error : found.bound;
  return { ...found, bound, front };
}

/** K or H over the factor, in MPa and m or in ksi and in; and the power of length in its unit. */
function intensityScale({ entry, units }, { keys, stress }) {
  const length = units === "si" ? 1000 : unitFor("mm", units).size;
  const shownStress = stress / unitFor("MPa", units).size;
  if (consequenceOf(entry) === "H") {
    const power = singularity(keys.angle);
    return { scale: shownStress * (keys.depth / length) ** power, power };
  }
  const crack = (keys.crack ?? 0) + entry.drawnCrack;
  return { scale: shownStress * Math.sqrt((Math.PI * crack) / length), power: 0.5 };
}

function isUncracked(entry, outcome) {
  return entry.startsUncracked && outcome.keys?.crack === 0;
}

/** The results, by the names that `geofactor solve` gives them, in the user's units. */
function resultsOf(state, outcome) {
  const { entry } = state;
  const { factor, keys } = outcome;
  const consequence = isUncracked(entry, outcome) ? "peak" : consequenceOf(entry);
  if (!consequence) return { [entry.quantity]: factor };
  if (consequence !== "peak") {
    const name = consequence === "H" ? "H_I" : `K_${entry.quantity.slice(2) || "I"}`;
    return { [entry.quantity]: factor, [name]: factor * intensityScale(state, outcome).scale };
  }
  const ratio = entry.net && valueOf(entry.net.ratio, keys);
  const gross = { Kt: factor, Kt_net: factor / ratio, Y: factor / DATA.freeSurface }[
    entry.quantity
  ];
  const peak = (gross * outcome.stress) / unitFor("MPa", state.units).size;
  return { ...(ratio ? { Kt_net: gross * ratio } : {}), Kt: gross, peak_stress: peak };
}

/** An entry as it opens: round sizes, and a round load that a metal might bear. */
function startingState(entry, units) {
  const state = { entry, units, loadKey: "stress", texts: scope({ stress: "1" }), notices: [] };
  for (const { key, unit, start } of entry.inputs) {
    // Where only proportions matter, 20 mm becomes a round inch.
    const size =
      units === "us" && unit === "mm" && entry.isScalable ? 20 : unitFor(unit, units).size;
    state.texts[key] = start === null ? "" : typedNumber(start / size, units === "us" ? 4 : 12);
  }
  const outcome = outcomeOf(state);
  if (outcome.status !== "done" || !consequenceOf(entry)) return state;
  const perStress = Math.abs(Object.values(resultsOf(state, outcome)).at(-1));
  const aim = consequenceOf(entry) === "peak" ? 400 / unitFor("MPa", units).size : 40;
  state.texts.stress = typedNumber(Math.min(aim / perStress, units === "si" ? 100 : 10), 1);
  const goesByResultant = entry.resultant && !["notched", "holed", "front"].includes(entry.drawing);
  const isShaft = entry.resultant && entry.inputs.some(({ key }) => key === "diameter");
  return goesByResultant || isShaft ? withLoadAs(state, entry.resultant.key, 1) : state;
}

/** The same load, given in another way. */
function withLoadAs(state, loadKey, digits = 6) {
  const { entry, units } = state;
  const { stress } = outcomeOf(state);
  const texts = scope(state.texts, { [loadKey]: "1" });
  if (entry.resultant?.addsThickness) texts.thickness ??= units === "si" ? "10" : "0.5";
  const next = { ...state, loadKey, texts, before: null };
  const load = stress / outcomeOf(next).stress;
  texts[loadKey] = Number.isFinite(load) ? typedNumber(load, digits) : "";
  return next;
}
