// The chart, in the manner of Peterson's: a family of curves, and the user's point on its own.

const MARGIN = { left: 52, right: 16, top: 14, bottom: 46 };
const SAMPLES = 64;

/** The stretch of the x axis: the usual one, unless the user's point would be lost on it. */
function windowOf({ low, high, most, isLog }, at) {
  if (at === undefined) return [low, high];
  if (isLog) return [at > 0 ? Math.min(low, at) : low, high];
  if (at > 0.97 * high && most > high) return [low, Math.min(most, 1.3 * at)];
  const isCrowded = at > low && at - low < (high - low) / 25;
  return [low, isCrowded ? low + 5 * (at - low) : high];
}

/** Points [x, y] where the formula holds. `held` are the variables that stay as they are. */
function curveOf(chart, formula, held, family, [low, high]) {
  const { isLog, last } = chart.along;
  const places = steps(0, 1, SAMPLES).map((share) => {
    const x = isLog ? low * (high / low) ** share : low + (high - low) * share ** 1.6;
    return Math.min(x, last); // An endless crack has no keys.
  });
  return places.map((x) => {
    const known = scope(held, { $along: x, $family: family });
    const keys = scope();
    for (const [key, tree] of chart.keys) keys[key] = valueOf(tree, known);
    return [x, formulaAt(formula, keys).value];
  }).filter(([, y]) => y !== undefined);
}

function roundStep(span, count) {
  const decade = 10 ** Math.floor(Math.log10(span / count));
  return decade * [1, 2, 5, 10].find((factor) => span / (decade * factor) <= count);
}

/** An axis from `low` to `high`, drawn from `start` to `end`: its mapping, and its ticks. */
function axisOf(low, high, isLog, start, end) {
  const stretch = isLog ? Math.log : (value) => value;
  const place = (value) =>
    start + ((end - start) * (stretch(value) - stretch(low))) / (stretch(high) - stretch(low));
  const within = (values) => values.filter((x) => (place(x) - start) * (place(x) - end) < 1);
  if (isLog) {
    const first = Math.floor(Math.log10(low));
    const decades = steps(first, first + 12, 12).map((power) => 10 ** power);
    const ticks = (factors) => within(decades.flatMap((decade) => factors.map((f) => f * decade)));
    const hasRoom = Math.abs(place(2 * low) - place(low)) > (low < 0.01 ? 50 : 22);
    return { place, major: ticks(hasRoom ? [1, 2, 5] : [1]), minor: ticks(steps(2, 9, 7)) };
  }
  const step = roundStep(high - low, Math.max(Math.abs(end - start) / 48, 5));
  const ticks = (gap) => within(steps(0, 99, 99).map((i) => (Math.floor(low / gap) + i) * gap));
  return { place, major: ticks(step), minor: ticks(step / (/^0*\.?0*5/.test(step) ? 5 : 2)) };
}

/** [low, high, isLog] of the y axis. Kt has no bound at a sharp root, so its axis is cut short. */
function heightsOf(chart, values, own) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (chart.startsAtOne) return [1, Math.min(Math.max(Math.ceil(1.5 * (own ?? 2.5)), 3), 1.1 * most)];
  if (least > 0 && most > 8 * least) return [least / 1.15, most * 1.15, true];
  const step = roundStep(Math.max(most - least, 0.02 * Math.abs(most)) || 1, 8);
  return [step * Math.floor(least / step - 0.1), step * Math.ceil(most / step + 0.1)];
}

/** From a point to the nearest of a curve's straight pieces. */
function distanceTo(curve, [x, y]) {
  let least = Infinity;
  for (let i = 1; i < curve.length; i++) {
    const u = curve[i][0] - x;
    const v = curve[i][1] - y;
    const du = curve[i - 1][0] - curve[i][0];
    const dv = curve[i - 1][1] - curve[i][1];
    const share = clamp(-(u * du + v * dv) / (du * du + dv * dv) || 0, 0, 1);
    least = Math.min(least, (u + share * du) ** 2 + (v + share * dv) ** 2);
  }
  return Math.sqrt(least);
}

/**
 * The curves that can be told apart, each with a `place` for its label: where it is farthest from
 * the others, from the user's `own`, and from earlier labels and points in `taken`.
 */
function labelled(curves, own, taken, box) {
  const isInside = ([x, y]) =>
    x > box.left + 18 && x < box.right - 18 && y > box.top + 9 && y < box.bottom - 8;
  const kept = [];
  for (const curve of curves) {
    const isApart = (point) => kept.every(({ points }) => distanceTo(points, point) > 6);
    if (curve.points.filter(isInside).some(isApart)) kept.push(curve);
  }
  return kept.map((curve) => {
    const others = kept.filter((other) => other !== curve);
    const room = (point) => Math.min(
      ...others.map(({ points }) => distanceTo(points, point)),
      ...taken.map(([u, v]) => Math.hypot((u - point[0]) / 2, v - point[1]) - 13),
      distanceTo(own, point) + 5,
      16,
    );
    const middle = (box.left + box.right) / 2;
    const score = (point) => room(point) - Math.abs(point[0] - middle) / 500;
    const scored = curve.points.filter(isInside).map((point) => [score(point), point]);
    const [[, place]] = scored.sort((one, other) => other[0] - one[0]);
    taken.push(place);
    return { ...curve, place };
  });
}

function curveName([x, y], text) {
  const width = 7 * text.length + 4;
  return svg("g", { class: "name" },
    svg("rect", { x: x - width / 2, y: y - 6, width, height: 12, rx: 3 }),
    svg("text", { x, y: y + 4 }, text));
}

function gridOf(x, y, box) {
  const upright = (kind) => (at) =>
    polyline([[x.place(at), box.top], [x.place(at), box.bottom]], kind);
  const level = (kind) => (at) => polyline([[box.left, y.place(at)], [box.right, y.place(at)]], kind);
  const tick = (attributes, at) => svg("text", attributes, shortNumber(at, 6));
  return [
    x.minor.map(upright("minor")),
    y.minor.map(level("minor")),
    x.major.map(upright("major")),
    y.major.map(level("major")),
    x.major.map((at) => tick({ x: x.place(at), y: box.bottom + 17, class: "tick" }, at)),
    y.major.map((at) => tick({ x: box.left - 6, y: y.place(at) + 4, class: "tick left" }, at)),
  ];
}

/** `reference` is the outcome whose other ratios are held: the user's, or the starting case. */
function chartOf({ entry, units }, outcome, reference, width) {
  const { chart, formulas } = entry;
  const isDone = outcome.status === "done";
  const here = (measure) => (isDone && measure ? valueOf(measure.tree, outcome.point) : undefined);
  const stretch = windowOf(chart.along, here(chart.along));
  const curve = (formula, family) => curveOf(chart, formula, reference.variables, family, stretch);
  const family = (chart.family?.values ?? []).map((value) => curve(formulas[0], value));
  const hasOwn = isDone || !chart.family;
  const own = hasOwn ? curve(formulas[0], here(chart.family)) : [];
  const published = formulas.map((formula, i) => ({ formula, i }))
    .filter(({ formula, i }) => hasOwn && i > 0 && formula.kind === "published")
    .map(({ formula }, colour) => ({ formula, colour, points: curve(formula, here(chart.family)) }))
    .filter(({ points }) => points.length > 1);
  const values = [...family.flat(), ...own].map(([, y]) => y);
  if (!values.length) return [];

  const height = clamp(0.66 * width, 290, 400);
  const box = { ...MARGIN, right: width - MARGIN.right, bottom: height - MARGIN.bottom };
  const alongSize = unitFor(chart.along.unit, units).size;
  const x = axisOf(...stretch.map((end) => end / alongSize), chart.along.isLog, box.left, box.right);
  const [low, high, isLog] = heightsOf(chart, isDone ? [...values, outcome.factor] : values, outcome.factor);
  const y = axisOf(low, high, isLog, box.bottom, box.top);
  const drawn = (points) =>
    points.map(([u, v]) => [x.place(u / alongSize), clamp(y.place(v) || 9999, -9999, 9999)]);
  const isOnAxis = isDone && !(chart.along.isLog && here(chart.along) === 0);
  const point = isOnAxis && drawn([[here(chart.along), outcome.factor]])[0];
  const curves = family.map((points, i) => ({ points: drawn(points), value: chart.family.values[i] }));
  const named = labelled(curves, drawn(own), point ? [point] : [], box);
  const frame = { x: box.left, y: box.top, width: box.right - box.left, height: box.bottom - box.top };
  const unitName = unitFor(chart.along.unit, units).name;
  const familyText = (value) => measureText(value, chart.family.unit, units, 3);
  const summary = `Chart of the factor against ${chart.along.label}`;

  const picture = svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": summary },
    gridOf(x, y, box),
    // A nested picture clips the curves to the frame.
    svg("svg", { ...frame, viewBox: Object.values(frame).join(" ") },
      named.map(({ points }) => polyline(points, "family")),
      polyline(drawn(own), "own"),
      published.map(({ points, colour }) => polyline(drawn(points), `published colour${colour % 5}`)),
      point && polyline([[box.left, point[1]], point, [point[0], box.bottom]], "guide"),
    ),
    svg("rect", { ...frame, class: "frame" }),
    named.map(({ place, value }) => curveName(place, familyText(value))),
    point && svg("circle", { cx: point[0], cy: point[1], r: 5.5, class: "point" }),
    svg("text", { x: (box.left + box.right) / 2, y: height - 7, class: "math title" },
      svgMath(chart.along.label), unitName && ` (${unitName})`),
    svg("text", { transform: `translate(14 ${(box.top + box.bottom) / 2}) rotate(-90)`, class: "math title" },
      svgMath(factorSymbol(entry))),
  );
  const key = (kind, ...words) =>
    html("li", {}, svg("svg", { viewBox: "0 0 28 10", "aria-hidden": true }, polyline([[0, 5], [28, 5]], kind)), html("span", {}, words));
  const heldText = chart.held.map(({ label, name, unit }, i) =>
    [i ? ", " : "All at ", math(label), ` = ${measureText(reference.variables[name], unit, units, 3)}`]);
  return [
    picture,
    html("ul", { class: "legend" },
      chart.family && key("family", math(chart.family.label), " as marked"),
      hasOwn && key("own", chart.family ? ["Your ", math(chart.family.label), ` = ${familyText(here(chart.family))}`] : formulaTitle(formulas[0])),
      published.map(({ formula, colour }) => key(`published colour${colour % 5}`, formulaTitle(formula))),
      heldText.length > 0 && html("li", {}, html("span", {}, heldText)),
    ),
  ];
}
