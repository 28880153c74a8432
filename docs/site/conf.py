"""Sphinx's settings, and links from the names in the text to the reference."""

import functools
from collections import Counter

from docutils import nodes
from functions import own_names, packages
from pygments.lexers.special import TextLexer
from sphinx import addnodes
from sphinx.application import Sphinx

import jaxflow
from jaxflow.design._model import declarations
from jaxflow.equipment._kinds import KINDS

project = "jaxflow"
release = jaxflow.__version__
language = "en_GB"
extensions = ["myst_parser"]
myst_heading_anchors = 4
smartquotes = False  # it would turn the -- of a flag into a dash
highlight_language = "text"
add_module_names = False
add_function_parentheses = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"jaxflow {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_domain_indices = False


@functools.cache
def _targets() -> dict[str, str]:
    """The ways to write each public name. A bare one counts if it can mean nothing else, such as a kind's input."""
    full = [(package.__name__, name) for package in packages() for name in own_names(package)]
    uses = Counter(name for _, name in full)
    uses.update({name for kind in KINDS.values() for name in (*declarations(kind), *kind.outputs)})
    targets = {}
    for package, name in full:
        spellings = [f"{package}.{name}", f"{'jf' if package == 'jaxflow' else package.partition('.')[2]}.{name}"]
        plain_word = name.isalpha() and name.islower() and package == "jaxflow"  # also the name of a command
        targets |= dict.fromkeys(spellings + [name] * (uses[name] == 1 and not plain_word), spellings[0])
    return targets


def _link_names(_: Sphinx, document: nodes.document) -> None:
    for code in list(document.findall(nodes.literal)):
        target = _targets().get(code.astext().partition("(")[0])
        if target and not isinstance(code.parent, nodes.reference | nodes.title | nodes.inline):
            link = addnodes.pending_xref("", refdomain="py", reftype="obj", reftarget=target, refwarn=True)
            code.parent.replace(code, link)
            link += code


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("doctree-read", _link_names)
