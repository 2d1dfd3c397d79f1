"""The handbook in Chromium. Every test fails if the console speaks, or if a request is made."""

import os
import shutil

import pytest

from geofactor.scripts.cli import main

#: Opens each address in turn, and reads the page as it then stands.
VISIT = """async (addresses) => {
  const found = [];
  for (const address of addresses) {
    const shown = new Promise((done) => addEventListener("hashchange", done, { once: true }));
    history.replaceState(null, "", "#elsewhere");
    location.hash = address;
    await shown;
    const numbers = [...document.querySelectorAll("data")];
    found.push({
      status: document.querySelector("#answer")?.dataset.status,
      values: Object.fromEntries(numbers.map((each) => [each.dataset.name, Number(each.value)])),
      texts: Object.fromEntries(numbers.map((each) => [each.dataset.name, each.textContent])),
      line: document.querySelector(".solve")?.textContent,
      hasPoint: Boolean(document.querySelector(".chart .point")),
      overflows: document.documentElement.scrollWidth > innerWidth,
      text: document.querySelector("main").textContent,
    });
  }
  return found;
}"""


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert program, "put chromium on the PATH, or its path in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def handbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("handbook") / "handbook.html"
    assert main(["handbook", "--out", str(path)]) == 0
    return path


@pytest.fixture
def open_page(chromium, handbook):
    contexts, faults = [], []

    def opened(address="", path=handbook, **options):
        contexts.append(chromium.new_context(**{"locale": "en-GB", **options}))
        page, own = contexts[-1].new_page(), path.as_uri()
        page.set_default_timeout(10_000)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(f"{own}#{address}")
        page.visit = lambda *addresses: page.evaluate(VISIT, addresses)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []
