// Formulas, from the trees of trees.py. Lengths are in mm here, and stresses in MPa.

// As in Python, a choice that rests on an undefined value is undefined.
const choice = (test) => (x, y, ifSo, ifNot) =>
  Number.isNaN(x) || Number.isNaN(y) ? NaN : test(x, y) ? ifSo : ifNot;

const OPERATIONS = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "^": Math.pow,
  "<": choice((x, y) => x < y),
  "<=": choice((x, y) => x <= y),
  ">": choice((x, y) => x > y),
  ">=": choice((x, y) => x >= y),
  ln: Math.log,
  sec: (x) => 1 / Math.cos(x),
  radians: (x) => x * (Math.PI / 180),
  degrees: (x) => x * (180 / Math.PI),
};

/** Names and their values. It has no prototype, so a user's name can be any word. */
function scope(...sources) {
  return Object.assign(Object.create(null), ...sources);
}

function valueOf(tree, known) {
  if (typeof tree === "number") return tree;
  if (typeof tree === "string") return known[tree];
  const [operation, ...parts] = tree;
  if (operation === "series") {
    const [coefficients, ...coordinates] = parts;
    return series(
      coefficients,
      coordinates.map((part) => valueOf(part, known)),
    );
  }
  return (OPERATIONS[operation] ?? Math[operation])(...parts.map((part) => valueOf(part, known)));
}

/** A Chebyshev series in several coordinates, by Clenshaw's rule along each. */
function series(coefficients, coordinates, axis = 0) {
  const u = coordinates[axis];
  const isLast = axis === coordinates.length - 1;
  let next = 0;
  let afterNext = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) {
    const term = isLast ? coefficients[i] : series(coefficients[i], coordinates, axis + 1);
    const sum = term + 2 * u * next - afterNext;
    afterNext = next;
    next = sum;
  }
  return next - u * afterNext;
}

/** A copy of what is known, with the value of each [name, tree] in turn. */
function withSteps(known, steps) {
  const values = scope(known);
  for (const [name, tree] of steps) values[name] = valueOf(tree, values);
  return values;
}

/** {value} for a case's keys, or else in `strays` the ranges that the case leaves. */
function formulaAt(formula, keys) {
  const variables = scope();
  const strays = formula.ranges.filter(({ name, tree, limits }) => {
    variables[name] = valueOf(tree, keys);
    return !(variables[name] >= limits[0] && variables[name] <= limits[1]);
  });
  if (strays.length) return { strays, variables };
  const value = withSteps(variables, formula.steps)[formula.steps.at(-1)[0]];
  return { value: Number.isFinite(value) ? value : undefined, strays, variables };
}

/** p, where the stress at a sharp notch goes as r^-p: the root of Williams' equation. */
function singularity(angle) {
  if (angle === 0) return 0.5;
  const material = 2 * Math.PI - OPERATIONS.radians(angle);
  let [low, high] = [0.5, 1];
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (Math.sin(middle * material) + middle * Math.sin(material) > 0) low = middle;
    else high = middle;
  }
  return 1 - low;
}
