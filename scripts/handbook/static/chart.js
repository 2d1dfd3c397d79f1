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
    const crowded = (1 - Math.cos(Math.PI * share)) / 2; // Curves are steepest at their ends.
    const x = isLog ? low * (high / low) ** share : low + (high - low) * crowded;
    return Math.min(x, last); // An endless crack has no keys.
  });
  return places
    .map((x) => {
      const known = scope(held, { $along: x, $family: family });
      const keys = scope();
      for (const [key, tree] of chart.keys) keys[key] = valueOf(tree, known);
      return [x, formulaAt(formula, keys).value];
    })
    .filter(([, y]) => y !== undefined);
}

/** `reference` is the outcome whose other ratios are held: the user's, or the starting case. */
function curvesOf({ chart, formulas }, outcome, reference) {
  const isDone = outcome.status === "done";
  const here = (ratio) => (isDone && ratio ? valueOf(ratio.tree, outcome.point) : undefined);
  const [along, ownValue] = [here(chart.along), here(chart.family)];
  const stretch = windowOf(chart.along, along);
  const curve = (formula, value) => curveOf(chart, formula, reference.variables, value, stretch);
  const hasOwn = isDone || !chart.family;
  const family = (chart.family?.values ?? []).map((value) => ({
    value,
    points: curve(formulas[0], value),
  }));
  const published = formulas
    .slice(1)
    .filter(({ kind }) => hasOwn && kind === "published")
    .map((formula, i) => ({
      formula,
      kind: `published colour${i % 5}`,
      points: curve(formula, ownValue),
    }))
    .filter(({ points }) => points.length > 1);
  const isOnAxis = isDone && !(chart.along.isLog && along === 0);
  const own = hasOwn ? curve(formulas[0], ownValue) : [];
  return { stretch, family, own, ownValue, published, point: isOnAxis && [along, outcome.factor] };
}

function pictureOf({ entry, units }, curves, width) {
  const { chart } = entry;
  const height = clamp(0.66 * width, 290, 400);
  const box = { ...MARGIN, right: width - MARGIN.right, bottom: height - MARGIN.bottom };
  const frame = {
    x: box.left,
    y: box.top,
    width: box.right - box.left,
    height: box.bottom - box.top,
  };
  const unit = unitFor(chart.along.unit, units);
  const ours = [
    ...curves.family.flatMap(({ points }) => points),
    ...curves.own,
    ...(curves.point ? [curves.point] : []),
  ];
  const heights = heightsOf(
    chart,
    ours.map(([, y]) => y),
    curves.point[1],
  );
  const x = axisOf(
    curves.stretch.map((end) => end / unit.size),
    chart.along.isLog,
    box.left,
    box.right,
  );
  const y = axisOf(heights.ends, heights.isLog, box.bottom, box.top);
  const drawn = (points) =>
    points.map(([u, v]) => [x.place(u / unit.size), clamp(y.place(v) || 9999, -9999, 9999)]);

  const point = curves.point && drawn([curves.point])[0];
  const family = curves.family.map(({ value, points }) => ({ value, points: drawn(points) }));
  const named = labelled(family, drawn(curves.own), point ? [point] : [], box);
  // A nested picture clips the curves to the frame.
  const lines = svg(
    "svg",
    { ...frame, viewBox: Object.values(frame).join(" ") },
    named.map(({ points }) => polyline(points, "family")),
    polyline(drawn(curves.own), "own"),
    curves.published.map(({ points, kind }) => polyline(drawn(points), kind)),
    point && polyline([[box.left, point[1]], point, [point[0], box.bottom]], "guide"),
  );
  const title = (transform, ...words) => svg("text", { transform, class: "math title" }, words);
  const about = { role: "img", "aria-label": `Chart of the factor against ${chart.along.label}` };
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, ...about },
    gridOf(x, y, box),
    lines,
    svg("rect", { ...frame, class: "frame" }),
    named.map(({ place, value }) =>
      curveName(place, measureText(value, chart.family.unit, units, 3)),
    ),
    point && svg("circle", { cx: point[0], cy: point[1], r: 5.5, class: "point" }),
    title(
      `translate(${(box.left + box.right) / 2} ${height - 7})`,
      svgMath(chart.along.label),
      unit.name && ` (${unit.name})`,
    ),
    title(`translate(14 ${(box.top + box.bottom) / 2}) rotate(-90)`, svgMath(factorSymbol(entry))),
  );
}

function legendOf({ entry, units }, curves, reference) {
  const { family, held } = entry.chart;
  const sample = (kind) =>
    svg(
      "svg",
      { viewBox: "0 0 28 10", "aria-hidden": true },
      polyline(
        [
          [0, 5],
          [28, 5],
        ],
        kind,
      ),
    );
  const item = (kind, ...words) => html("li", {}, kind && sample(kind), html("span", {}, words));
  const stated = ({ label, unit }, value) => [
    math(label),
    ` = ${measureText(value, unit, units, 3)}`,
  ];
  const ownWords = () =>
    family ? ["Your ", stated(family, curves.ownValue)] : formulaTitle(entry.formulas[0]);
  const heldWords = held.map((ratio, i) => [
    i ? ", " : "All at ",
    stated(ratio, reference.variables[ratio.name]),
  ]);
  return html(
    "ul",
    { class: "legend" },
    family && item("family", math(family.label), " as marked"),
    curves.own.length > 0 && item("own", ownWords()),
    curves.published.map(({ formula, kind }) => item(kind, formulaTitle(formula))),
    family && curves.published.length > 0 && item(null, "Dashed: at your ", math(family.label)),
    held.length > 0 && item(null, heldWords),
  );
}

function chartOf(state, outcome, reference, width) {
  const curves = curvesOf(state.entry, outcome, reference);
  const isEmpty = !curves.own.length && curves.family.every(({ points }) => !points.length);
  return isEmpty ? [] : [pictureOf(state, curves, width), legendOf(state, curves, reference)];
}
