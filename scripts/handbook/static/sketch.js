// The draughtsman's tools: outlines, dimensions and loads, on a sheet of 440 by 260.

const SHEET = [440, 260];

class Sketch {
  constructor(entry) {
    this.entry = entry;
    this.sheet = svg("svg", { class: "sketch", viewBox: `0 0 ${SHEET.join(" ")}` });
  }

  add(...elements) {
    this.sheet.append(...shown(elements));
  }

  shape(points, kind = "part") {
    this.add(svg("polygon", { points: pointsText(points), class: kind }));
  }

  line(points, kind) {
    this.add(polyline(points, kind));
  }

  crack(from, to) {
    this.line([from, to], "crack");
  }

  /** Drawn only if the form names the key. The focus in its field lights it. */
  dimension(key, ...elements) {
    if (![...this.entry.inputs, ...fixedSizes(this.entry)].some((each) => each.key === key)) return;
    this.add(svg("g", { class: "dimension", "data-key": key }, elements));
  }

  symbol(key) {
    return namesOf(this.entry, key).symbol;
  }

  /** Between two points, measured upright at `x`. The label stands on the right if `side` is 1. */
  height(key, from, to, x, side = 1, symbol = this.symbol(key)) {
    const reach = ([start, y]) =>
      polyline(
        [
          [start, y],
          [x + 5 * Math.sign(x - start), y],
        ],
        "thin",
      );
    const ends = [
      [x, from[1]],
      [x, to[1]],
    ];
    const lift = Math.abs(to[1] - from[1]) > 80 ? 14 : 0; // clear of a centre line
    const at = [x + side * (6 + 5 * symbol.length), (from[1] + to[1]) / 2 - lift];
    this.dimension(key, reach(from), reach(to), span(...ends), label(at, symbol));
  }

  /** Likewise, measured level at `y`. The label stands below if `side` is 1. */
  length(key, from, to, y, side = -1, symbol = this.symbol(key)) {
    const reach = ([x, start]) =>
      polyline(
        [
          [x, start],
          [x, y + 5 * Math.sign(y - start)],
        ],
        "thin",
      );
    const ends = [
      [from[0], y],
      [to[0], y],
    ];
    const at = [(from[0] + to[0]) / 2, y + side * 12];
    this.dimension(key, reach(from), reach(to), span(...ends), label(at, symbol));
  }

  /** An arrow that ends on an arc, with the label at its tail. */
  radius(tip, tail, key = "radius") {
    this.dimension(key, arrow(tail, tip), label(beyond(tip, tail, 9), this.symbol(key)));
  }

  load(...elements) {
    this.add(svg("g", { class: "load" }, elements));
  }

  force(from, to, symbol, at = beyond(from, to, 12)) {
    this.load(arrow(from, to, 11), symbol && label(at, symbol));
  }

  /** On an end at `x`, from `top` to `bottom`. `out` is 1 on the right, and -1 on the left. */
  endLoad(kind, symbol, x, top, bottom, out) {
    const middle = (top + bottom) / 2;
    if (kind === "bending") {
      const turn = arc([x - 14 * out, middle], 44 * out, 44, -52, 52); // it stretches the top
      this.load(curvedArrow(turn), label([x + 45 * out, middle], symbol));
    } else if (kind === "torsion") {
      const turn = arc([x + 24 * out, middle], 11, 44, 150 * out + 90, -150 * out + 90);
      this.load(curvedArrow(turn), label([x + 50 * out, middle], symbol));
    } else if (symbol === "P") {
      this.force([x, middle], [x + 40 * out, middle], symbol);
    } else {
      const rows = steps(top + 5, bottom - 5, 6).map((y) => arrow([x, y], [x + 30 * out, y]));
      this.load(rows, label([x + 44 * out, middle], symbol));
    }
  }
}

function pointsText(points) {
  return points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
}

function polyline(points, kind) {
  return svg("polyline", { points: pointsText(points), class: kind });
}

function label([x, y], symbol) {
  return svg("text", { x, y: y + 6, class: "math" }, svgMath(symbol));
}

/** `count` even steps, with both ends. */
function steps(first, last, count) {
  return Array.from({ length: count + 1 }, (_, i) => first + ((last - first) * i) / count);
}

/** Points of an ellipse between two angles in degrees, which run clockwise from the right. */
function arc([x, y], across, down, first, last) {
  const angles = steps(first, last, 36).map(OPERATIONS.radians);
  return angles.map((angle) => [x + across * Math.cos(angle), y + down * Math.sin(angle)]);
}

/** The point that lies `distance` past `to`, coming from `from`. */
function beyond(from, to, distance) {
  const share = distance / (Math.hypot(to[0] - from[0], to[1] - from[1]) || 1);
  return [to[0] + share * (to[0] - from[0]), to[1] + share * (to[1] - from[1])];
}

function arrowhead(from, tip, size = 8) {
  const [x, y] = beyond(from, tip, -size);
  const [dx, dy] = [0.33 * (tip[1] - y), 0.33 * (x - tip[0])];
  return svg("polygon", { points: pointsText([tip, [x + dx, y + dy], [x - dx, y - dy]]) });
}

function arrow(from, to, size = 8) {
  return [polyline([from, beyond(from, to, -size / 2)]), arrowhead(from, to, size)];
}

function curvedArrow(points) {
  return [polyline(points.slice(0, -1)), arrowhead(points.at(-4), points.at(-1), 11)];
}

/** A dimension line. If it is short, its arrows point in from outside. */
function span(one, other) {
  if (Math.hypot(other[0] - one[0], other[1] - one[1]) >= 21) {
    return [polyline([one, other]), arrowhead(one, other), arrowhead(other, one)];
  }
  const tails = [beyond(other, one, 13), beyond(one, other, 13)];
  return [polyline(tails), arrowhead(tails[0], one), arrowhead(tails[1], other)];
}
