// The drawings of strips and shafts with notches, cracks and shoulders.

const [LEFT, RIGHT, TOP, BOTTOM] = [70, 370, 55, 205];
const [MIDDLE, AXIS, BREADTH] = [220, 130, 150];

const mirrored = (points) => points.map(([x, y]) => [x, 2 * AXIS - y]);
const choiceOf = (entry, key) => new Map(entry.choices).get(key);

/** A length on the sheet, where `whole` is drawn as `size`. */
function scaled(length, whole, size, least, most) {
  return clamp((length / whole) * size || least, least, most);
}

function drawBar(sketch, keys, outline, { isOpenAbove = false, isOpenBelow = false } = {}) {
  sketch.shape(outline, keys.diameter ? "round" : isOpenBelow ? "wide" : "part");
  if (keys.diameter)
    sketch.line(
      [
        [LEFT - 8, AXIS],
        [RIGHT + 8, AXIS],
      ],
      "centre",
    );
  if (isOpenBelow && !isOpenAbove) sketch.line(outline.slice(0, -2), "edge");
}

function drawEndLoads(sketch, symbol, step = 0) {
  const { load } = sketch.entry;
  if (load !== "clamped") {
    sketch.endLoad(load, symbol, LEFT, TOP, BOTTOM, -1);
    sketch.endLoad(load, symbol, RIGHT, TOP + step, BOTTOM - step, 1);
    return;
  }
  for (const [x, out] of [
    [LEFT, -1],
    [RIGHT, 1],
  ]) {
    const grip = [
      [x, TOP - 8],
      [x + 12 * out, TOP - 8],
      [x + 12 * out, BOTTOM + 8],
      [x, BOTTOM + 8],
    ];
    sketch.shape(grip, "grip");
    sketch.force([x + 12 * out, AXIS], [x + 44 * out, AXIS], "P");
  }
  sketch.length("length", [LEFT, BOTTOM + 8], [RIGHT, BOTTOM + 8], BOTTOM + 28, 1);
}

/** The left half of a notch in the top edge, from its mouth to its root; and the root's radius. */
function notchFlank(shape, keys, depth) {
  const root = TOP + depth;
  if (shape === "v-notch") {
    const half = depth * Math.tan(OPERATIONS.radians(clamp(keys.angle, 24, 112) / 2));
    return {
      flank: [
        [MIDDLE - half, TOP],
        [MIDDLE, root],
      ],
    };
  }
  if (shape === "semi-ellipse") {
    const half = scaled(keys.half_width, keys.depth, depth, 10, 72);
    return { flank: arc([MIDDLE, TOP], half, depth, 180, 90) };
  }
  const radius = scaled(keys.radius, keys.depth, depth, 8, (64 ** 2 / depth + depth) / 2);
  const start = 180 - OPERATIONS.degrees(Math.asin(Math.max(1 - depth / radius, 0)));
  const round = arc([MIDDLE, root - radius], radius, radius, start, 90);
  return { flank: [[round[0][0], TOP], ...round], radius };
}

function drawNotched(sketch, keys, symbol) {
  const { entry } = sketch;
  const sizeKey = keys.diameter ? "diameter" : "width";
  const isPaired = Boolean(keys.diameter) || choiceOf(entry, "sides") === 2;
  const size = keys[sizeKey] ?? 3 * keys.depth;
  const room = isPaired ? BREADTH / 2 - 12 : BREADTH - 25;
  const depth = keys.depth ? scaled(keys.depth, size, BREADTH, 22, isPaired ? 50 : 68) : 0;
  const crack = keys.crack ? scaled(keys.crack, size, BREADTH, 22, room - depth) : 0;
  const root = [MIDDLE, TOP + depth];
  const { flank, radius } = depth ? notchFlank(entry.shape, keys, depth) : { flank: [root] };
  const half = MIDDLE - flank[0][0];
  const otherFlank = flank.map(([x, y]) => [2 * MIDDLE - x, y]).reverse();
  const top = [[LEFT, TOP], ...flank, ...otherFlank, [RIGHT, TOP]];
  const bottom = isPaired
    ? mirrored(top).reverse()
    : [
        [RIGHT, BOTTOM],
        [LEFT, BOTTOM],
      ];
  drawBar(sketch, keys, [...top, ...bottom], { isOpenBelow: !keys[sizeKey] });
  if (keys.diameter) {
    for (const x of [MIDDLE - half, MIDDLE + half])
      sketch.line(
        [
          [x, TOP],
          [x, BOTTOM],
        ],
        "rim",
      );
  }
  drawEndLoads(sketch, symbol);
  sketch.height(sizeKey, [345, TOP], [345, BOTTOM], 345, -1);
  if (crack) {
    const tip = [MIDDLE, root[1] + crack];
    sketch.crack(root, tip);
    if (isPaired) sketch.crack(...mirrored([root, tip]));
    sketch.height("crack", root, tip, MIDDLE + half + 26);
  }
  if (!depth) return;
  sketch.height("neck", root, mirrored([root])[0], MIDDLE - half - 26, -1);
  sketch.height("depth", flank[0], root, MIDDLE - half - 22, -1);
  sketch.length("half_width", root, [MIDDLE + half, TOP], TOP - 16);
  if (radius) sketch.radius([MIDDLE - 0.2 * half, root[1] - 0.02 * radius], [MIDDLE + 8, TOP - 22]);
  if (entry.shape === "v-notch") drawOpening(sketch, root, half, depth);
}

function drawOpening(sketch, root, half, depth) {
  const angle = OPERATIONS.degrees(Math.atan2(half, depth));
  const reach = Math.min(Math.hypot(half, depth) + 14, depth + 22);
  const turn = arc(root, reach, reach, -90 - angle, -90 + angle);
  sketch.dimension(
    "angle",
    [turn[0], turn.at(-1)].map((end) => polyline([root, beyond(root, end, 5)], "thin")),
    polyline(turn),
    arrowhead(turn[3], turn[0]),
    arrowhead(turn.at(-4), turn.at(-1)),
    label([root[0], root[1] - reach - 12], sketch.symbol("angle")),
  );
}

function drawShoulder(sketch, keys, symbol) {
  const sizeKey = keys.diameter ? "diameter" : "width";
  const step = scaled(keys.depth, keys[sizeKey], BREADTH, 14, 48);
  const radius = scaled(keys.radius, keys.depth, step, 9, (70 ** 2 / step + step) / 2);
  const start = 180 - OPERATIONS.degrees(Math.asin(Math.max(1 - step / radius, 0)));
  const face = 205;
  const centre = [face - radius * Math.cos(OPERATIONS.radians(start)), TOP + step - radius];
  const fillet = arc(centre, radius, radius, start, 90);
  const top = [[LEFT, TOP], [face, TOP], ...fillet, [RIGHT, TOP + step]];
  drawBar(sketch, keys, [...top, ...mirrored(top).reverse()]);
  if (keys.diameter)
    sketch.line(
      [
        [face, TOP],
        [face, BOTTOM],
      ],
      "rim",
    );
  drawEndLoads(sketch, sketch.entry.load === "tension" ? "P" : symbol, step);
  sketch.height(sizeKey, [115, TOP], [115, BOTTOM], 115);
  sketch.height("neck", [325, TOP + step], [325, BOTTOM - step], 325);
  sketch.height("depth", [face, TOP], [325, TOP + step], 325);
  const tip = fillet[18];
  sketch.radius(tip, beyond(tip, centre, 42 - radius));
}
