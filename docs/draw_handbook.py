"""Redraw docs/handbook.png: the handbook's index beside one entry. Needs Playwright and Chromium.

python docs/draw_handbook.py
"""

import io
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from geofactor.scripts.cli import main

ENTRY = "shaft-shoulder-tension/mm?diameter=50&neck=36&radius=2&force=150"
GAP = 10


def screenshots(path: Path) -> tuple[Image.Image, Image.Image]:
    """The whole index, shrunk to the height of the entry down to its published formulas."""
    with sync_playwright() as playwright:
        program = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": 1180, "height": 1400}, device_scale_factor=1.2)
        page.goto(path.as_uri())
        index = Image.open(io.BytesIO(page.screenshot(full_page=True)))
        page.goto(f"{path.as_uri()}#{ENTRY}")
        table = page.locator(".comparison").bounding_box()
        clip = {"x": 0, "y": 0, "width": 1180, "height": table["y"] + table["height"] + 8}
        entry = Image.open(io.BytesIO(page.screenshot(clip=clip)))
    index.thumbnail(entry.size, Image.Resampling.LANCZOS)
    return index, entry


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(["handbook", "--out", f"{folder}/handbook.html"])
        index, entry = screenshots(Path(folder, "handbook.html"))
    picture = Image.new("RGB", (index.width + GAP + entry.width, entry.height), "#8d99ab")
    picture.paste(index, (0, 0))
    picture.paste(entry, (index.width + GAP, 0))
    picture.save(Path(__file__).with_name("handbook.png"), optimize=True)
