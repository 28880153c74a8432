"""The notebooks, with the outputs saved in them, and the studies, as pages."""

import base64
import json
from pathlib import Path

from markup import fenced, toctree

_LANGUAGES = {".toml": "toml", ".py": "python"}


def _notebook(path: Path) -> dict[str, str | bytes]:
    text, images = "", {}
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"])
        text += f"{source}\n\n" if cell["cell_type"] == "markdown" else fenced(source, "python")
        for output in cell.get("outputs", []):
            data = output.get("data", {"text/plain": output.get("text", "")})
            if "image/png" in data:
                name = f"{path.stem}-{len(images) + 1}.png"
                images[f"notebooks/{name}"] = base64.b64decode("".join(data["image/png"]))
                text += f"![The plot that this code draws]({name})\n\n"
            else:
                text += fenced(":class: printed\n\n" + "".join(data["text/plain"]), "{code-block} text")
    return {f"notebooks/{path.stem}.md": text, **images}


def example_pages(root: Path) -> dict[str, str | bytes]:
    notebooks = sorted((root / "notebooks").glob("*.ipynb"))
    pages = {name: content for path in notebooks for name, content in _notebook(path).items()}
    pages["notebooks/index.md"] = (
        "# Tutorials\n\nThese are the notebooks in the folder `notebooks/`.\n\n"
        + "".join(f"- []({path.stem}.md)\n" for path in notebooks)
        + toctree(path.stem for path in notebooks)
    )
    studies = sorted(path for path in (root / "optimize").iterdir() if path.suffix in (*_LANGUAGES, ".csv", ".inp"))
    pages["optimize/index.md"] = "# Studies\n\nThese files in the folder `optimize/` run as they are.\n\n" + "".join(
        f"## {path.name}\n" + fenced(path.read_text("utf-8"), _LANGUAGES.get(path.suffix, "text")) for path in studies
    )
    return pages
