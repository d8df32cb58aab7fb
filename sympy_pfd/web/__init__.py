"""A static site that runs this package in the browser, under Pyodide."""
