"""Widgets that leave something to read where widgets cannot run."""

from typing import Any

import ipywidgets


class StaticFallback(ipywidgets.VBox):
    """GitHub and exported HTML show the `text/html` that is stored beside the widget."""

    def _static_html(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _repr_mimebundle_(self, **keywords: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**keywords), "text/html": self._static_html()}
