// The drawings of holes, lugs, specimens and part-through cracks.

/** A hole, with the cracks that leave it upward and downward. `half` is its size along the load. */
function drawHole(sketch, keys, x, half, depth, crack) {
  if (depth) sketch.shape(arc([x, AXIS], half, depth, 0, 360), "hole");
  if (keys.radius) {
    const rim = arc([x, AXIS], depth, depth, 140, 140)[0];
    const name = label(beyond([x, AXIS], rim, 10), sketch.symbol("radius"));
    sketch.dimension("radius", arrow([x, AXIS], rim), name);
  }
  if (!crack) return;
  const ends = [
    [x, AXIS - depth],
    [x, AXIS - depth - crack],
  ];
  sketch.crack(...ends);
  if (choiceOf(sketch.entry, "sides") === 2 || !depth) sketch.crack(...mirrored(ends));
  sketch.height("crack", ...ends, x - half - 22, -1);
}

function drawHoled(sketch, keys, symbol) {
  const across = keys.radius ?? keys.depth ?? 0;
  const size = keys.width ?? Math.max(5 * across, 2.6 * (across + (keys.crack ?? 0)));
  const depth = across && scaled(across, size, BREADTH, 20, keys.crack ? 46 : 60);
  const half = keys.half_width ? scaled(keys.half_width, across, depth, 9, 85) : depth;
  const crack = keys.crack ? scaled(keys.crack, size, BREADTH, 14, 67 - depth) : 0;
  const corners = [
    [LEFT, TOP],
    [RIGHT, TOP],
    [RIGHT, BOTTOM],
    [LEFT, BOTTOM],
  ];
  drawBar(sketch, keys, corners, { isOpenAbove: !keys.width, isOpenBelow: !keys.width });
  drawEndLoads(sketch, symbol);
  drawHole(sketch, keys, MIDDLE, half, depth, crack);
  sketch.height("width", [345, TOP], [345, BOTTOM], 345, -1);
  sketch.height("depth", [MIDDLE, AXIS - depth], [MIDDLE, AXIS], MIDDLE - half - 20, -1);
  sketch.length("half_width", [MIDDLE, AXIS], [MIDDLE + half, AXIS], AXIS + depth + 16, 1);
  if (!across)
    sketch.line(
      [
        [MIDDLE - 14, AXIS],
        [MIDDLE + 40, AXIS],
      ],
      "centre",
    );
}

function drawLug(sketch, keys) {
  const end = 345;
  const x = end - scaled(keys.end_distance ?? keys.width / 2, keys.width, BREADTH, 75, 150);
  const radius = scaled(keys.radius, keys.width, BREADTH, 20, keys.crack ? 46 : 60);
  const crack = keys.crack ? scaled(keys.crack, keys.width, BREADTH, 14, 67 - radius) : 0;
  sketch.shape([[LEFT, TOP], ...arc([end - 75, AXIS], 75, 75, -90, 90), [LEFT, BOTTOM]]);
  drawHole(sketch, keys, x, radius, radius, crack);
  sketch.line(arc([x, AXIS], radius - 2.5, radius - 2.5, -75, 75), "bearing");
  sketch.force([x, AXIS], [end + 48, AXIS], "P");
  sketch.endLoad("tension", "P", LEFT, TOP, BOTTOM, -1);
  sketch.height("width", [95, TOP], [95, BOTTOM], 95);
  sketch.length("end_distance", [x, AXIS], [end, AXIS], BOTTOM + 18, 1);
}

function drawCompact(sketch, keys) {
  const [width, line] = [150, 160];
  const [front, back] = [line - 0.25 * width, line + width];
  const tip = line + scaled(keys.crack, keys.width, width, 30, 142);
  const notch = [line + (tip - line) / 2, AXIS];
  const top = [notch, [notch[0] - 8, AXIS - 4], [front, AXIS - 4], [front, 40], [back, 40]];
  sketch.shape([...top, ...mirrored(top).reverse()]);
  sketch.crack(notch, [tip, AXIS]);
  for (const out of [-1, 1]) {
    const pin = [line, AXIS + out * 0.275 * width];
    sketch.shape(arc(pin, width / 8, width / 8, 0, 360), "hole");
    sketch.force(pin, [line, AXIS + out * 76], "P", [line - 16, AXIS + out * 72]);
  }
  sketch.length("width", [line, 50], [back, 40], 26);
  sketch.length("crack", [line, 210], [tip, AXIS], 234, 1);
}

function drawBeam(sketch, keys) {
  const [top, bottom, span] = [80, 165, 340];
  const tip = [MIDDLE, bottom - scaled(keys.crack, keys.width, bottom - top, 16, 77)];
  sketch.shape([
    [28, top],
    [412, top],
    [412, bottom],
    [28, bottom],
  ]);
  sketch.crack([MIDDLE, bottom], tip);
  sketch.force([MIDDLE, top - 44], [MIDDLE, top], "P", [MIDDLE + 15, top - 36]);
  const supports = [MIDDLE - span / 2, MIDDLE + span / 2].map((x) => [x, bottom + 9]);
  for (const centre of supports) sketch.shape(arc(centre, 9, 9, 0, 360), "grip");
  sketch.height("crack", [MIDDLE, bottom], tip, MIDDLE + 26);
  sketch.height("width", [350, top], [350, bottom], 350, -1);
  sketch.length("width", ...supports, bottom + 42, 1, `4${sketch.symbol("width")}`);
}

/** The plate is cut open at the crack, and seen from the cut. */
function drawFront(sketch, keys, symbol) {
  const [left, right, top, bottom] = [52, 322, 132, 214];
  const back = ([x, y], share = 1) => [x + 62 * share, y - 66 * share];
  const corners = [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ];
  sketch.shape([corners[0], corners[1], back(corners[1]), back(corners[0])]);
  sketch.shape([corners[1], corners[2], back(corners[2]), back(corners[1])], "side");
  sketch.shape(corners, "cut");
  const pulls = steps(left, right, 6).map((x) => arrow(back([x, top]), back([x, top], 1.45)));
  const isBent = sketch.entry.load !== "tension";
  const down = steps(top, bottom, 4)
    .slice(1)
    .map((y) => {
      const share = isBent ? 1 - (2 * (y - top)) / (bottom - top) : 1;
      const ends = [back([right, y]), back([right, y], 1 + 0.45 * Math.abs(share))];
      return share !== 0 && arrow(...(share > 0 ? ends : ends.reverse()));
    });
  sketch.load(pulls, down, label([255, 22], symbol));

  const isCorner = sketch.entry.shape === "corner-crack";
  const depth = scaled(keys.crack, keys.thickness, bottom - top, 30, 70);
  const half = scaled(keys.half_length, keys.crack, depth, 22, isCorner ? 170 : 95);
  const centre = [isCorner ? left : (left + right) / 2, top];
  sketch.shape([centre, ...arc(centre, half, depth, 0, isCorner ? 90 : 180)], "face");
  sketch.length("half_length", centre, [centre[0] + half, top], top - 16);
  sketch.height(
    "crack",
    centre,
    [centre[0], top + depth],
    centre[0] - (isCorner ? 0 : half) - 16,
    -1,
  );
  sketch.height("thickness", [right - 14, top], [right - 14, bottom], right - 14, -1);
  sketch.length("width", corners[3], corners[2], bottom + 18, 1);
  if (keys.phi === undefined) return;
  const [x, y] = arc(centre, half, depth, keys.phi, keys.phi)[0];
  const at = beyond(centre, [x, Math.max(y, top + 10)], 15);
  sketch.dimension("phi", svg("circle", { cx: x, cy: y, r: 4 }), label(at, sketch.symbol("phi")));
}
