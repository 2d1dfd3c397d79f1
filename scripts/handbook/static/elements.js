// Building the page. Text only ever becomes a text node, so it cannot be taken for markup.

const DATA = JSON.parse(document.getElementById("data").textContent);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...shown(children));
  return element;
}

/** Children may be nested lists, and anything false is left out. */
function shown(children) {
  return children.flat(Infinity).filter(Boolean);
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function refill(element, ...children) {
  element.replaceChildren(...shown(children));
}

/** Symbols in runs: [text, "sub" | "sup" | "italic" | "upright"]. _{} and ^{} mark scripts. */
function mathRuns(text) {
  return text
    .split(/([_^]\{[^}]*\}|[A-Za-zα-ορ-ω]+)/)
    .filter(Boolean)
    .map((run) => {
      if (/^[_^]\{/.test(run)) return [run.slice(2, -1), run[0] === "_" ? "sub" : "sup"];
      return [run, /^[A-Za-zα-ορ-ω]/.test(run) ? "italic" : "upright"];
    });
}

function math(text) {
  const tags = { sub: "sub", sup: "sup", italic: "i" };
  const runs = mathRuns(text).map(([run, kind]) => (tags[kind] ? html(tags[kind], {}, run) : run));
  return html("span", { class: "math" }, runs);
}

function svgMath(text) {
  let level = 0;
  return mathRuns(text).map(([run, kind]) => {
    const next = { sub: 4, sup: -6 }[kind] ?? 0;
    const dy = next - level;
    level = next;
    return svg("tspan", { class: kind, dy }, run);
  });
}

/** One of our own sentences, with symbols between dollar signs. */
function sentence(text) {
  return text.split("$").map((part, i) => (i % 2 ? math(part) : part));
}

/** Small print, on a line of its own. */
function aside(...words) {
  return html("span", { class: "aside" }, words);
}

function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}
