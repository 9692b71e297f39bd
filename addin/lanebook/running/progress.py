"""A run's progress as one line, for a terminal or a status bar."""

from lanebook_solvers.model.result import Iteration


def progress_line(step: Iteration) -> str:
    figures = [
        f"{label} {value:,.2f}"
        for label, value in ((step.figure, step.value), ("bound", step.bound))
        if value is not None
    ]
    if step.gap is not None:
        figures.append(f"gap {step.gap:.4%}")
    return f"{step.phase}: {', '.join(figures) or step.action}"
