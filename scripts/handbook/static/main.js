// The index, and the way from the address to what is shown and back.

const main = document.querySelector("main");
let units = DATA.firstUnits ?? "si";
let view = null;
let addressTimer = null;

function cardOf(entry) {
  const state = startingState(entry, "si");
  const picture = drawingOf(state, outcomeOf(state).keys);
  picture.setAttribute("aria-hidden", true);
  const siblings = siblingsOf(entry);
  const gives = { peak: "K_{t}", K: "Y, K", H: "F, H" }[consequenceOf(entry)];
  const loads = siblings.length > 1
    ? siblings.map((each) => html("a", { href: linkTo(each, units), "aria-label": `${each.title}: ${each.loadTitle}` }, each.loadTitle))
    : html("span", {}, entry.loadTitle);
  return html("li", { class: "card" },
    html("a", { href: linkTo(entry, units), "data-entry": entry.id }, picture, html("h3", {}, entry.title)),
    html("p", { class: "loads" }, math(gives ?? entry.symbol), loads));
}

function indexOf(notices) {
  const firsts = DATA.entries.filter((entry) => siblingsOf(entry)[0] === entry);
  const groups = DATA.groups.map((group) => {
    const cards = firsts.filter((entry) => entry.group === group).map(cardOf);
    return cards.length > 0 && html("section", {}, html("h2", {}, group), html("ul", { class: "cards" }, cards));
  });
  return html("div", { class: "index" },
    notices.map((notice) => html("p", { class: "notice" }, notice)),
    html("h1", { tabindex: -1 }, "Stress concentration and stress intensity factors"),
    html("p", { class: "lead" },
      "Pick a part and type its sizes. Each factor is fitted to finite elements and comes with its ",
      "error bound. The published formulas stand beside it, marked where they are unsafe."),
    groups);
}

// Browsers limit how often the address may change, so it waits for a pause in the typing.
function writeAddress() {
  if (addressTimer === null) return;
  clearTimeout(addressTimer);
  addressTimer = null;
  history.replaceState(null, "", addressOf(view.state));
}

function writeAddressSoon() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, 200);
}

function showUnits() {
  document.querySelector(`#units [value=${units}]`).checked = true;
  document.getElementById("home").href = linkTo(null, units);
}

function showAddress() {
  clearTimeout(addressTimer);
  addressTimer = null;
  const state = readAddress(location.hash, units);
  const { entry } = state;
  units = state.units;
  showUnits();
  view = entry ? new EntryView(state.texts ? state : startingState(entry, units), writeAddressSoon) : null;
  refill(main, view?.element ?? indexOf(state.notices));
  view?.update();
  const name = entry && shown([entry.title, entry.loadTitle.toLowerCase()]).join(", ");
  document.title = shown([name, "geofactor handbook"]).join(" – ");
}

window.addEventListener("hashchange", () => {
  const left = view && siblingsOf(view.state.entry)[0];
  showAddress();
  // Back at the index, the keyboard goes on from the card that was opened.
  const card = !view && left && main.querySelector(`a[data-entry="${left.id}"]`);
  if (card) card.scrollIntoView({ block: "center" });
  else window.scrollTo(0, 0);
  (card || main.querySelector("h1")).focus({ preventScroll: true });
});

document.getElementById("units").addEventListener("change", ({ target }) => {
  units = target.value;
  showUnits();
  if (view) return view.show(inUnits(view.state, units));
  history.replaceState(null, "", linkTo(null, units));
  showAddress();
});
document.addEventListener("focusout", writeAddress);
for (const event of ["resize", "afterprint"]) window.addEventListener(event, () => view?.plot());
window.addEventListener("beforeprint", () => view?.plot(460));
document.getElementById("release").textContent = DATA.release;
showAddress();
