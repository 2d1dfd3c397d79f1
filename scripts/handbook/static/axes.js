// A chart's axes and grid, and the places for its curves' labels.

function roundStep(span, count) {
  const decade = 10 ** Math.floor(Math.log10(span / count));
  return decade * [1, 2, 5, 10].find((factor) => span / (decade * factor) <= count);
}

/** An axis from `low` to `high`, drawn from `start` to `end`: its mapping, and its ticks. */
function axisOf([low, high], isLog, start, end) {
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

/** Of the y axis. Kt has no bound at a sharp root, so its axis ends a little above the user's. */
function heightsOf(chart, values, own = 2.5) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (chart.startsAtOne)
    return { ends: [1, Math.min(Math.max(Math.ceil(2.8 * own) / 2, 2), 1.1 * most)] };
  if (least > 0 && most > 8 * least) return { ends: [least / 1.15, most * 1.15], isLog: true };
  const step = roundStep(Math.max(most - least, 0.02 * Math.abs(most)) || 1, 8);
  return { ends: [step * Math.floor(least / step - 0.1), step * Math.ceil(most / step + 0.1)] };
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
    const room = (point) =>
      Math.min(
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
  return svg(
    "g",
    { class: "name" },
    svg("rect", { x: x - width / 2, y: y - 6, width, height: 12, rx: 3 }),
    svg("text", { x, y: y + 4 }, text),
  );
}

function gridOf(x, y, box) {
  const upright = (kind) => (at) =>
    polyline(
      [
        [x.place(at), box.top],
        [x.place(at), box.bottom],
      ],
      kind,
    );
  const level = (kind) => (at) =>
    polyline(
      [
        [box.left, y.place(at)],
        [box.right, y.place(at)],
      ],
      kind,
    );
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
