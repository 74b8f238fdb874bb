"""What all the figures share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

OUT = Path(__file__).resolve().parent.parent / "docs" / "figures"


@contextmanager
def figure(
    name: str, title: str, columns: int = 1, size: tuple[float, float] | None = None, **options: Any
) -> Iterator[Any]:
    """Give the axes to draw on, then add grids and legends, and save."""
    page = Figure(figsize=size or (3.4 + 3 * columns, 4.2), layout="constrained")
    page.suptitle(title)
    yield page.subplots(1, columns, **options)
    for axes in page.axes:
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0] and not axes.get_legend():
            axes.legend(fontsize="small")
    OUT.mkdir(exist_ok=True)
    page.savefig(OUT / f"{name}.png", dpi=100, metadata={"Software": None})
    print(f"docs/figures/{name}.png")
