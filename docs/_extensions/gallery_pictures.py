"""Finds the pictures of an example for sphinx-gallery."""

import shutil
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from sphinx_gallery.scrapers import figure_rst, matplotlib_scraper


def scrape(block: Any, variables: dict[str, Any], settings: dict[str, Any]) -> str:
    """The animation that the example has saved, which the gallery would draw twice more; or else its open figures."""
    for saved in Path(variables["src_file"]).parent.glob("*.gif"):
        picture = Path(next(variables["image_path_iterator"])).with_suffix(".gif")
        shutil.move(saved, picture)
        plt.close("all")
        return figure_rst([str(picture)], settings["src_dir"])
    return matplotlib_scraper(block, variables, settings)
