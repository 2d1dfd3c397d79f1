// An entry's drawing, from bars.js or parts.js. Each follows the case's proportions
// as far as it stays legible.

/** For a fit of the user's own that no drawing shows truly. */
function drawUnknown(sketch) {
  sketch.shape(
    [
      [LEFT, TOP],
      [RIGHT, TOP],
      [RIGHT, BOTTOM],
      [LEFT, BOTTOM],
    ],
    "wide",
  );
  sketch.add(svg("text", { x: MIDDLE, y: AXIS + 7, class: "blank" }, "No drawing"));
}

const DRAWINGS = {
  notched: drawNotched,
  shoulder: drawShoulder,
  holed: drawHoled,
  lug: drawLug,
  compact: drawCompact,
  beam: drawBeam,
  front: drawFront,
};

/** `keys` are in mm. The load is named as it was given, where the drawing can show that. */
function drawingOf({ entry, loadKey }, keys) {
  const sketch = new Sketch(entry);
  const isSpread = loadKey === "stress" && (entry.load === "tension" || entry.drawing === "front");
  const resultant = entry.resultant && namesOf(entry, entry.resultant.key).symbol;
  const symbol = isSpread || !resultant ? entry.stressSymbol : resultant;
  const draw = entry.drawing && keys ? DRAWINGS[entry.drawing] : drawUnknown;
  draw(sketch, keys, symbol);
  return sketch.sheet;
}
