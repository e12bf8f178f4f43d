"""Sphinx builds the README, the manual and the notebooks into one site that needs no network."""

import os
import re
import shutil
from pathlib import Path

from lp_skirental import Instance, save_page
from lp_skirental.problems.base import Problem

project = "lp-skirental"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "C*.md", "benchmarks/README.md", "docs/*", "notebooks/*"]
has_solutions = os.environ.get("SOLUTIONS", "yes") == "yes"
exclude_patterns = [] if has_solutions else ["notebooks/solutions.md"]
html_static_path = ["site.css", "site.js"]
html_css_files, html_js_files = ["site.css"], ["site.js"]
html_theme, html_title, html_show_copyright = "furo", project, False
napoleon_custom_sections = ["Returns"]  # or else the words before a colon would pass for a type
default_role = "code"
autodoc_member_order, autodoc_typehints = "bysource", "none"
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
nb_execution_mode = "off"  # the tests run the notebooks, and hold their stored outputs current
nb_render_markdown_format = "myst"

INTERFACE = {*vars(Problem)} - {"ratios", "tail_probabilities", "tails", "prior", "with_tails"}
LIVE_PAGE = (
    '<p><a href="explore.html"><b>Explore in your browser.</b></a> Type n, drag the tails, '
    "and watch the optimum and its dual move. There is nothing to install.</p>"
)
CONTENTS = {
    "Verify the greedy": "docs/tutorial docs/theory docs/lean docs/paper-notes",
    "Explore": "docs/tails docs/continuous docs/risks",
    "Teach": "docs/teaching docs/any-lp docs/indexed-lps notebooks/?-* notebooks/??-*"
    + (" notebooks/solutions" if has_solutions else ""),
    "Your own problem": "docs/plans docs/games docs/machines docs/closing-question docs/methods",
    "Reference": "docs/reference docs/terms docs/formats docs/limits docs/api",
    "The project": "docs/architecture benchmarks/README CHANGELOG CONTRIBUTING",
}


def add_contents(app, name, source):
    """The README stays plain Markdown, so its contents and its live page are added here."""
    for caption, pages in CONTENTS.items() if name == root_doc else ():
        lines = [
            "```{toctree}",
            ":hidden:",
            ":glob:",
            f":caption: {caption}",
            *pages.split(),
            "```",
        ]
        source[0] += "\n" + "\n".join(lines) + "\n"
    if name == root_doc:
        source[0] = source[0].replace("\n## ", f"\n{LIVE_PAGE}\n\n## ", 1)


def hold_back_solutions(app, name, source):
    source[0] = source[0].replace("are in [solutions.md](solutions.md)", "are with your lecturer")
    source[0] = re.sub(r"\[([^][]*)\]\([^()]*solutions\.md\)", r"\1", source[0])


def skip_the_interface(app, what, name, member, skip, options):
    """What every kind of problem answers is listed once, under Problem."""
    is_repeated = name in INTERFACE and member is not vars(Problem)[name]
    return True if what != "module" and is_repeated else None


def add_pages(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))
        save_page(Instance(65, [(2, 0.1)]), Path(app.outdir, "explore.html"))


def setup(app):
    app.connect("source-read", add_contents)
    if not has_solutions:
        app.connect("source-read", hold_back_solutions)
    app.connect("autodoc-skip-member", skip_the_interface)
    app.connect("build-finished", add_pages)
