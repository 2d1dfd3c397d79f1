// What the factor means: its definition, and the nominal stress that it is on.

const Y_WITHOUT_CRACK = "The chart and formulas give $Y$, which with no crack is $1.1215 K_{t}$.";

function lawOf(entry, consequence) {
  const [stress, gross] = [entry.stressSymbol, grossSymbol(entry)];
  if (consequence === "H") {
    const field =
      "At a distance $r$ ahead of the root, the stress is $H_{I}/(√(2π) r^{p})$. " +
      "Williams' exponent $p$ depends on the angle, and is the power in the unit of $H_{I}$.";
    return [math(`H_{I} = F ${gross} t^{p}`), aside(sentence(field))];
  }
  if (consequence === "K") {
    const law = math(`K_{${entry.quantity.slice(2) || "I"}} = ${entry.symbol} ${gross} √(π a)`);
    const drawn =
      entry.drawnCrack > 0 && `, with the ${shortNumber(entry.drawnCrack)} mm that is drawn`;
    return [law, !entry.isBuiltIn && aside(sentence("$a$ is the crack's length"), drawn)];
  }
  if (entry.net) return math(`${stress}_{max} = K_{t,net} ${stress}_{net} = K_{t,gross} ${gross}`);
  return math(`${stress}_{max} = ${entry.resultant ? "K_{t,gross}" : "K_{t}"} ${gross}`);
}

/** It names the load's symbols if the form does not. */
function grossWords({ entry, loadKey }) {
  const { key, addsThickness } = entry.resultant;
  const section =
    entry.shape === "shoulder" ? "on the larger section" : "on the whole section, uncut";
  if (loadKey === key) return section;
  const thickness = addsThickness ? ", $B$ the thickness" : "";
  return sentence(`${section}; $${namesOf(entry, key).symbol}$ is the ${key}${thickness}`);
}

function definitionsOf(state, outcome) {
  const { entry, units } = state;
  const { resultant, net } = entry;
  const consequence = isUncracked(entry, outcome) ? "peak" : consequenceOf(entry);
  if (!consequence) {
    return html(
      "p",
      {},
      "The fit's file lacks a size that would turn this factor into a stress or a K.",
    );
  }
  const isDone = outcome.status === "done";
  const row = (term, ...words) => [html("dt", {}, term), html("dd", {}, words)];
  const size = (stress) => ` = ${measureText(stress, "MPa", units)}`;
  const applied = entry.isAdded
    ? "the gross stress of the case that was fitted"
    : "far from the hole or notch; gross and net are the same";
  return html(
    "dl",
    {},
    row(
      "Definition",
      lawOf(entry, consequence),
      isUncracked(entry, outcome) && aside(sentence(Y_WITHOUT_CRACK)),
    ),
    net &&
      row(
        "Net stress",
        math(`${entry.stressSymbol}_{net} = ${net.text}`),
        isDone && size(outcome.stress / valueOf(net.ratio, outcome.keys)),
        aside("on the smallest section, as in Peterson's charts"),
      ),
    row(
      resultant ? "Gross stress" : "Applied stress",
      math(grossSymbol(entry) + (resultant ? ` = ${resultant.text}` : "")),
      isDone && size(outcome.stress),
      aside(resultant ? grossWords(state) : applied),
    ),
  );
}
