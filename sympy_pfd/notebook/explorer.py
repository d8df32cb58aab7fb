"""The step explorer."""

from typing import Any

import ipywidgets

from . import markup
from .history import traced
from .lesson import Lesson
from .static import StaticFallback

_STATIC_STEPS = 12


class StepExplorer(StaticFallback):
    """Walk through the paper's algorithm on one function, a step at a time.

    The arguments are those of `decompose`; a `Decomposition` made with `trace=True` will do too.
    The attribute `step` is the step on show, and 0 for the input.
    """

    def __init__(self, expr: Any, *gens: Any, **options: Any) -> None:
        self.decomposition = traced(expr, gens, options)
        self._lesson = Lesson(self.decomposition._result)
        last = len(self._lesson) - 1
        narrow = ipywidgets.Layout(width="90px")
        self._slider = ipywidgets.IntSlider(0, 0, last, description="Step", layout={"flex": "1"})
        self._back = ipywidgets.Button(description="Back", icon="step-backward", layout=narrow)
        self._next = ipywidgets.Button(description="Next", icon="step-forward", layout=narrow)
        play = ipywidgets.Play(0, 0, last, interval=2500, show_repeat=False, disabled=not last)
        self._page = ipywidgets.HTMLMath()
        self._link = ipywidgets.link((play, "value"), (self._slider, "value"))
        self._back.on_click(lambda _: setattr(self, "step", self.step - 1))
        self._next.on_click(lambda _: setattr(self, "step", self.step + 1))
        self._slider.observe(lambda _: self._show(), "value")
        super().__init__(
            [ipywidgets.HBox([self._back, self._next, play, self._slider]), self._page]
        )
        self._show()

    @property
    def step(self) -> int:
        return int(self._slider.value)

    @step.setter
    def step(self, index: int) -> None:
        self._slider.value = int(index)

    def _show(self) -> None:
        lesson, index = self._lesson, self.step
        self._back.disabled, self._next.disabled = index == 0, index == len(lesson) - 1
        self._page.value = markup.page(lesson.page(index), lesson.factors(), lesson.size(index))

    def _static_html(self) -> str:
        lesson, last = self._lesson, len(self._lesson) - 1
        pages = [lesson.page(i) for i in range(1, min(last, _STATIC_STEPS + 1))]
        if last > _STATIC_STEPS + 1:
            pages.append("<p>Run this notebook to see the steps in between.</p>")
        pages += [lesson.page(last)] if last else []
        return markup.page(lesson.page(0), lesson.factors(), *pages, lesson.size(None))
