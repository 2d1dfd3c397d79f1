// The ways to an entry: the index, and the links between a part's loads.

/** The entries of one configuration, which differ in their load. */
function siblingsOf(entry) {
  const isLike = (other) => !other.isAdded && other.title === entry.title;
  return entry.isAdded ? [entry] : DATA.entries.filter(isLike);
}

/** The same part under its other loads. What both forms have goes along. */
function loadLinks(current) {
  const { entry, units, texts, loadKey } = current;
  const kept = fieldsOf(current).map(({ key }) => key);
  const link = (other) => {
    const state = startingState(other, units);
    if (loadKey !== entry.resultant?.key) state.loadKey = loadKey;
    for (const { key } of fieldsOf(state)) {
      if (kept.includes(key)) state.texts[key] = texts[key];
    }
    return html("a", { href: addressOf(state) }, other.loadTitle);
  };
  const here = entry.loadTitle && html("span", { "aria-current": "page" }, entry.loadTitle);
  return siblingsOf(entry).map((other) => (other === entry ? here : link(other)));
}

function cardOf(entry, units) {
  const state = startingState(entry, "si");
  const picture = drawingOf(state, outcomeOf(state).keys);
  picture.setAttribute("aria-hidden", true);
  const siblings = siblingsOf(entry);
  const gives = { peak: "K_{t}", K: "Y, K", H: "F, H" }[consequenceOf(entry)];
  const loads =
    siblings.length > 1
      ? siblings.map((each) =>
          html(
            "a",
            { href: linkTo(each, units), "aria-label": `${each.title}: ${each.loadTitle}` },
            each.loadTitle,
          ),
        )
      : html("span", {}, entry.loadTitle);
  return html(
    "li",
    { class: "card" },
    html(
      "a",
      { href: linkTo(entry, units), "data-entry": entry.id },
      picture,
      html("h3", {}, entry.title),
    ),
    html("p", { class: "loads" }, math(gives ?? entry.symbol), loads),
  );
}

function indexPage({ notices, units }) {
  const firsts = DATA.entries.filter((entry) => siblingsOf(entry)[0] === entry);
  const groups = DATA.groups.map((group) => {
    const cards = firsts
      .filter((entry) => entry.group === group)
      .map((entry) => cardOf(entry, units));
    return (
      cards.length > 0 &&
      html("section", {}, html("h2", {}, group), html("ul", { class: "cards" }, cards))
    );
  });
  return html(
    "div",
    { class: "index" },
    notices.map((notice) => html("p", { class: "notice" }, notice)),
    html("h1", { tabindex: -1 }, "Stress concentration and stress intensity factors"),
    html(
      "p",
      { class: "lead" },
      "Pick a part and type its sizes. Each factor is fitted to finite elements and comes with its ",
      "error bound. The published formulas stand beside it, marked where they are unsafe.",
    ),
    groups,
  );
}
