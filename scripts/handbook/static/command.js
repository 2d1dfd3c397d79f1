// The `geofactor solve` line of a case.

function shellWord(text) {
  return /^[\w.+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The case's keys as [key, text], in the units of bare flags. */
function solveKeys(state, { keys, stress }) {
  const { entry, units, loadKey } = state;
  const typed = fieldsOf(state).map(({ key }) => key);
  // A value that was worked out gets fewer digits, to hide its rounding.
  const number = (key, unit, value = keys[key]) => [
    key,
    plainNumber(value / unitFor(unit, units).flag, typed.includes(key) ? 14 : 10),
  ];
  const order = entry.names.map(([key]) => key);
  // A crack of 0, an endless width and an empty phi are all said by leaving the key out.
  const sizes = entry.caseKeys
    .filter(([key]) => Number.isFinite(keys[key]) && (key !== "crack" || keys.crack > 0))
    .sort(([one], [other]) => order.indexOf(one) - order.indexOf(other))
    .map(([key, unit]) => number(key, unit));
  const choices = entry.choices.map(([key, value]) => [
    key,
    key === "near" && units === "us" ? `${value}mm` : String(value),
  ]);
  const load = [];
  if (loadKey === entry.resultant?.key) {
    load.push(number(loadKey, LOAD_UNITS[loadKey]));
    if (entry.resultant.addsThickness) load.push(number("thickness", "mm"));
  } else if (stress) {
    load.push(number("stress", "MPa", stress)); // `solve` takes no net stress
  }
  return [...sizes, ...choices, ...load, ...(units === "us" ? [["units", "us"]] : [])];
}

function solveFlags(keys) {
  return keys
    .flatMap(([key, text]) => [`--${key.replaceAll("_", "-")}`, text])
    .map(shellWord)
    .join(" ");
}

function solveLine(state, outcome) {
  const { shape, bluntShape } = state.entry;
  const keys = solveKeys(state, outcome);
  const { radius, depth } = Object.fromEntries(keys);
  const isBlunt = bluntShape && Number(radius) > Number(depth);
  return `geofactor solve ${isBlunt ? bluntShape : shape} ${solveFlags(keys)}`;
}
