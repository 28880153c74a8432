"""Build the manual as a site: python docs/site [FOLDER]

The pages are gathered in a scratch folder that is laid out like the repository, so that their links work in both.
Any warning, such as a broken link or anchor or a page that is missing from the navigation, fails the build.
"""

import argparse
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from examples import example_pages
from functions import function_pages
from kinds import command_page, kind_pages
from markup import toctree
from sphinx.cmd.build import build_main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
NAVIGATION = {
    "Start": "../index ../notebooks/index ../optimize/index",
    "Design files and tables": "design-files tables units analysis properties standards",
    "Kinds": "kinds pipe pumps network channel gas vacuum exchangers insulation regenerators particles beds conveying "
    "absorption reactors",
    "Correlations": "flow meters balances two-phase fluid-dynamics heat transient costs from-fluids-and-ht",
    "Python": "python own-model optimiser",
    "Scale": "scale performance",
    "Validation": "validation",
    "Reference": "reference ../reference/commands ../reference/kinds/index ../reference/functions/index",
    "Contributing": "architecture contributing",
}
_LINK = re.compile(r"(?<=\]\()([^()\s#:]+)(?=[)#])")


def _page_for(file: Path, pages: set[Path]) -> str | None:
    """The generated page that shows a file or folder of the repository."""
    if file == Path("README.md"):
        return "index.md"
    if file.parent == Path("optimize") and (ROOT / file).is_file():
        return f"optimize/index.md#{file.name.replace('.', '').lower()}"
    return next((page.as_posix() for page in (file / "index.md", file.with_suffix(".md")) if page in pages), None)


def _relinked(text: str, page: Path, pages: set[Path], source: Path) -> str:
    """Point each link at the page that shows its target, or else copy the target in."""

    def replace(link: re.Match[str]) -> str:
        file = Path(os.path.normpath(page.parent / link[0]))
        if file.name and (target := _page_for(file, pages)):
            return "../" * len(page.parent.parts) + target
        if ".." not in file.parts and (ROOT / file).is_file():
            (source / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / file, source / file)
        return link[0]

    return _LINK.sub(replace, text)


def _navigation() -> str:
    def entry(name: str) -> str:
        return "Home <self>" if name == "../index" else os.path.normpath(f"docs/{name}").replace(os.sep, "/")

    return "".join(toctree(map(entry, names.split()), caption) for caption, names in NAVIGATION.items())


def gather(source: Path) -> None:
    """Write every page, written or generated, into `source`."""
    files: dict[str, str | bytes] = {f"docs/{x.name}": x.read_text("utf-8") for x in (ROOT / "docs").glob("*.md")}
    files["index.md"] = (ROOT / "README.md").read_text("utf-8") + _navigation()
    files |= example_pages(ROOT) | function_pages() | kind_pages(ROOT) | command_page()
    pages = set(map(Path, files))
    for name, content in files.items():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        data = content if isinstance(content, bytes) else _relinked(content, Path(name), pages, source).encode()
        (source / name).write_bytes(data)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python docs/site", description="Build the manual as a site.")
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "build" / "site", help="build/site by default")
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as scratch:
        source, trees = Path(scratch, "source"), Path(scratch, "trees")
        gather(source)
        options = ["--quiet", "--fail-on-warning", "--conf-dir", HERE, "--doctree-dir", trees, source, folder]
        status = build_main([str(option) for option in options])
    print("The site has faults: see above." if status else f"Open {folder / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
