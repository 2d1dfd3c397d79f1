// What the user has typed, and the address that holds it.
// A state is {entry, units, loadKey, texts, notices}: `texts` are as typed, by key.

const NET_STRESS = "net-stress";
const UNIT_WORDS = { si: "mm", us: "in" };
const LOAD_UNITS = { force: "N", moment: "N mm", torque: "N mm" };

function namesOf(entry, key) {
  const [, symbol, label] = entry.names.find(([name]) => name === key) ?? [key, "", key];
  return { symbol, label };
}

/** What the factor leads to under a load: "peak", "K", "H", or "" if a size for it is unknown. */
function consequenceOf(entry) {
  if (entry.quantity === "Kt" || (entry.quantity === "Kt_net" && entry.net)) return "peak";
  if (/^Y(_I+)?$/.test(entry.quantity) && entry.drawnCrack !== null) return "K";
  return entry.quantity === "F" && entry.isBuiltIn && entry.shape === "v-notch" ? "H" : "";
}

/** The ways in which the load may be given. */
function loadFields(entry) {
  if (!consequenceOf(entry)) return [];
  const { resultant, net, stressSymbol } = entry;
  const stress = (key, label, symbol) => ({ key, label, symbol, unit: "MPa" });
  const key = resultant?.key;
  return shown([
    resultant && { key, ...namesOf(entry, key), unit: LOAD_UNITS[key] },
    stress("stress", resultant ? "Gross stress" : "Applied stress", grossSymbol(entry)),
    net && stress(NET_STRESS, "Net stress", `${stressSymbol}_{net}`),
  ]).map((field) => ({ ...field, sign: "positive", isLoad: true }));
}

function grossSymbol(entry) {
  return entry.stressSymbol + (entry.net ? "_{gross}" : "");
}

function fieldsOf({ entry, loadKey }) {
  const named = (input) => ({ ...input, ...namesOf(entry, input.key) });
  const hasThickness = loadKey === entry.resultant?.key && entry.resultant.addsThickness;
  return shown([
    entry.inputs.map(named),
    loadFields(entry).filter(({ key }) => key === loadKey),
    hasThickness && named({ key: "thickness", unit: "mm", sign: "positive", isLoad: true }),
  ]);
}

/** An added fit may hold for just one width, say. */
function fixedSizes(entry) {
  const units = new Map(entry.caseKeys);
  return entry.following
    .filter(([, tree]) => typeof tree === "number" && !entry.isScalable)
    .map(([key, value]) => ({ key, value, unit: units.get(key), ...namesOf(entry, key) }));
}

/** The fields' values in our units, as typed, and their problems; each by key. */
function readFields(state) {
  const [values, typed, problems] = [scope(), scope(), new Map()];
  const fields = fieldsOf(state);
  const writesComma = WRITES_COMMA || fields.some(({ key }) => /\d,\d/.test(state.texts[key]));
  for (const { key, unit, sign, ifEmpty } of fields) {
    const text = state.texts[key] ?? "";
    if (ifEmpty && !text.trim()) continue;
    const read = readNumber(text, writesComma);
    if (read.problem) problems.set(key, read);
    else if (sign === "positive" && read.value <= 0) {
      problems.set(key, { problem: "It must be above 0.", isUnfinished: read.value === 0 });
    } else if (sign === "zero" && read.value < 0) {
      problems.set(key, { problem: "It must be 0 or more." });
    } else {
      typed[key] = read.value;
      values[key] = read.value * unitFor(unit, state.units).size;
    }
  }
  return { values, typed, problems };
}

/** The same case in other units. Going back unedited restores what was typed. */
function inUnits(state, units) {
  const { before } = state;
  if (before?.units === units) return before;
  const { values } = readFields(state);
  const texts = scope();
  for (const { key, unit } of fieldsOf(state)) {
    const isBlank = !state.texts[key]?.trim();
    const size = unitFor(unit, units).size;
    texts[key] = key in values ? typedNumber(values[key] / size, 6) : isBlank ? "" : "?";
  }
  return { ...state, units, texts, before: { ...state, before: null } };
}

/** #entry/mm?width=60&radius=10. What cannot be read is "?", so that nobody reads it otherwise. */
function addressOf(state) {
  const { typed, problems } = readFields(state);
  const query = new URLSearchParams();
  for (const { key } of fieldsOf(state)) {
    query.set(key, problems.has(key) ? "?" : String(typed[key] ?? ""));
  }
  return `${linkTo(state.entry, state.units)}?${query}`;
}

function linkTo(entry, units) {
  return `#${entry?.id ?? ""}/${UNIT_WORDS[units]}`;
}

/** `texts` is null if the address holds no case. A value that it lacks is never guessed. */
function readAddress(hash, usualUnits) {
  const [, id, word, query] = /^#?([^/?]*)\/?([^?]*)\??(.*)$/s.exec(hash);
  const entry = DATA.entries.find((each) => each.id === id);
  const stated = Object.keys(UNIT_WORDS).find((system) => UNIT_WORDS[system] === word);
  const state = { entry, units: stated ?? usualUnits, texts: null, notices: [] };
  if (id && !entry) state.notices.push(`This handbook has no entry “${id.slice(0, 60)}”.`);
  if (!entry || !query) return state;

  const given = new URLSearchParams(query);
  const loads = loadFields(entry).filter(({ key }) => given.has(key));
  state.loadKey = loads[0]?.key ?? "stress";
  state.texts = scope();
  const fields = fieldsOf(state);
  for (const { key, ifEmpty, isLoad } of fields) {
    const [text, twice] = given.getAll(key);
    const isClear = stated && twice === undefined && !(isLoad && loads.length > 1);
    const { value } = readNumber(text ?? "", false);
    if (text === undefined || !isClear) state.texts[key] = ifEmpty ? "?" : "";
    else state.texts[key] = value === undefined ? text.slice(0, 40) : typedNumber(value, 17);
  }
  const spare = [...new Set(given.keys())].filter((name) => !fields.some((f) => f.key === name));
  if (!stated) state.notices.push("The address does not say /mm or /in, so its values are unused.");
  else if (spare.length) {
    const names = spare.join(", ").slice(0, 80);
    state.notices.push(`Left out of this case, as it has no such field: ${names}.`);
  }
  return state;
}
