"""Results as text: plain, nested, indexed and LaTeX."""
