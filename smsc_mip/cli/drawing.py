"""The picture that --plot writes. Its name is checked before the solve."""

from pathlib import Path

from smsc_mip.errors import InputError
from smsc_mip.output import replacing
from smsc_mip.results import ByK, Frontier

_IMAGES = (".png", ".pdf", ".svg")


def check_plot(path: Path | None) -> None:
    if path is not None:
        from smsc_mip.plots.style import require_matplotlib

        if path.suffix.lower() not in _IMAGES:
            raise InputError(f"--plot takes a file that ends in {', '.join(_IMAGES)}, not {path}")
        require_matplotlib()


def save_plot(curve: Frontier | ByK, path: Path | None) -> None:
    if path is not None and (len(curve) or (isinstance(curve, Frontier) and curve.unproven)):
        from matplotlib.figure import Figure

        figure = Figure(layout="constrained")
        curve.plot(figure.add_subplot())
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=150)
