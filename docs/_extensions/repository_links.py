"""Lets the pages link to files as they lie in the repository, so that the links also work in plain Markdown.

On the site, a link to an example leads to its page in the gallery. The README, the changelog and CONTRIBUTING.md lie
outside `docs/`, so each has a stand-in there, whose first paragraph is replaced by the file.
"""

import os
import re
from pathlib import Path

from sphinx.application import Sphinx

_ROOT = Path(__file__).resolve().parents[2]
_DOCS = _ROOT / "docs"
_STAND_INS = {"index": "README.md", "changelog": "CHANGELOG.md", "developer/contributing": "CONTRIBUTING.md"}
_ON_THE_SITE = {
    **{_ROOT / file: _DOCS / f"{page}.md" for page, file in _STAND_INS.items()},
    **{path: _DOCS / "examples" / f"{path.stem}.rst" for path in (_ROOT / "examples").glob("*.py")},
    _ROOT / "examples": _DOCS / "examples" / "index.rst",
}
_LINK = re.compile(r"(?<=\]\()(?!http)[^)#\s]+(?=[#)])")


def _relink(app: Sphinx, page: str, source: list[str]) -> None:
    file = _DOCS / f"{page}.md"
    if not file.exists():
        return
    folder, text = file.parent, source[0]
    if page in _STAND_INS:
        file = _ROOT / _STAND_INS[page]
        app.env.note_dependency(file)
        text = file.read_text("utf-8") + "\n" + text.partition("\n\n")[2]

    def on_the_site(link: re.Match) -> str:
        target = (file.parent / link[0]).resolve()
        return Path(os.path.relpath(_ON_THE_SITE.get(target, target), folder)).as_posix()

    source[0] = _LINK.sub(on_the_site, text)


def setup(app: Sphinx) -> None:
    app.connect("source-read", _relink)
