"""Run the notebooks, and store each widget as its static rendering, which needs no kernel."""

from pathlib import Path

import nbclient
import nbformat

for path in sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb")):
    notebook = nbformat.read(path, 4)
    nbclient.execute(notebook, cwd=path.parent, store_widget_state=False, record_timing=False)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    nbformat.write(notebook, path)
