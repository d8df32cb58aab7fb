"""Run the notebooks, or those named, and store each widget as its static rendering."""

import sys
from pathlib import Path

import nbclient
import nbformat

everything = sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb"))
for path in list(map(Path, sys.argv[1:])) or everything:
    notebook = nbformat.read(path, 4)
    nbclient.execute(notebook, cwd=path.parent, store_widget_state=False, record_timing=False)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    if "sage" in path.stem:
        # The kernel says Python, and linters would then refuse Sage's syntax.
        notebook.metadata.language_info.name = "sage"
    nbformat.write(notebook, path)
