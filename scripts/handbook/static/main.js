// The way from the address to what is shown and back.

const main = document.querySelector("main");
let units = DATA.firstUnits ?? "si";
let view = null;
let addressTimer = null;
let shownHash = null;

// Browsers limit how often the address may change, so it waits for a pause in the typing.
function writeAddress() {
  if (addressTimer === null) return;
  clearTimeout(addressTimer);
  addressTimer = null;
  if (location.hash !== shownHash) return; // The user has moved on, and the page is about to.
  history.replaceState(null, "", addressOf(view.state));
  shownHash = location.hash;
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
  shownHash = location.hash;
  clearTimeout(addressTimer);
  addressTimer = null;
  const state = readAddress(location.hash, units);
  const { entry } = state;
  units = state.units;
  showUnits();
  view = entry
    ? new EntryView(state.texts ? state : startingState(entry, units), writeAddressSoon)
    : null;
  refill(main, view?.element ?? indexPage(state));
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
