"""smsc paper"""

import textwrap
from contextlib import nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from smsc_mip.cli import options
from smsc_mip.cli.display import INTERRUPTED, say, show_frame
from smsc_mip.errors import InputError
from smsc_mip.instances.download import SOURCES, default_cache, download
from smsc_mip.instances.movies import load_movies
from smsc_mip.instances.sensors import load_sensors
from smsc_mip.output import write_csv
from smsc_mip.paper import Experiment, digest, save_figure
from smsc_mip.plots.style import require_matplotlib


class Name(StrEnum):
    SENSORS = "sensors"
    MOVIES = "movies"


def paper(
    name: Annotated[
        Name, typer.Argument(help="Give sensors for Figure 1, or movies for Figure 2.")
    ],
    data: Annotated[
        Path | None, typer.Option(help="The data's folder. Without it, a download is offered.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder to write and resume.")] = Path("out/paper"),
    oracle: Annotated[
        str, typer.Option(help="What does the solving: auto, search, highs, gurobi or scip.")
    ] = "auto",
    bin_width: Annotated[
        float | None,
        typer.Option(help="The width of the temperature bins in °C. The default is 1."),
    ] = None,
    cache: Annotated[
        Path | None, typer.Option(help="Where downloads go, by default ~/.cache/smsc-mip.")
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="Accept the data's terms, and download it without asking.")
    ] = False,
    progress: options.Progress = True,
) -> None:
    """Redraw a figure of the paper, with the exact curve added, and write the table behind it."""
    require_matplotlib()
    if name is Name.MOVIES and bin_width is not None:
        raise InputError("--bin-width applies to the sensors only")
    folder = data or _downloaded(name, (cache or default_cache()) / name, yes)
    if name is Name.SENSORS:
        width = 1.0 if bin_width is None else bin_width
        instance, title = load_sensors(folder, width), f"Figure 1: sensors in {width:g} °C bins"
    else:
        instance, title = load_movies(folder), "Figure 2: movies"
    title += f", n = {len(instance.f.items)}, k = {instance.k}"

    experiment = Experiment(name, instance, out, oracle)
    _run(experiment, options.shown(progress))
    table, curve = experiment.table(), experiment.curve
    files = [out / f"{name}.{suffix}" for suffix in ("csv", "png", "pdf")]
    write_csv(files[0], table)
    save_figure(table, curve, title, files[1:])
    show_frame(digest(table), title)
    say(f"The exact curve has {len(curve)} points, found in {curve.seconds:.3g} s.")
    say(f"Wrote {', '.join(map(str, files))}")


def _downloaded(name: Name, folder: Path, agreed: bool) -> Path:
    source = SOURCES[name]
    if source.missing(folder):
        say(f"{source.title}, from {source.url}\n{textwrap.fill(source.terms, 79)}", err=True)
        if not (agreed or _confirmed(f"Accept these terms and download it to {folder}?")):
            raise InputError(
                "nothing was downloaded; pass --data DIR, or --yes to accept the terms"
            )
        say("Downloading...", err=True)
        download(source, folder)
    return folder


def _confirmed(question: str) -> bool:
    try:
        return typer.confirm(question, err=True)
    except typer.Abort:  # there is nobody to ask
        say("", err=True)
        return False


def _run(experiment: Experiment, shown: bool) -> None:
    if experiment.finished:
        say(
            f"Resuming: {experiment.finished} of {experiment.total} runs are already saved.",
            err=True,
        )
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "{task.description}")
    bar = Progress(*columns, console=Console(stderr=True), transient=True, disable=not shown)
    try:
        with bar if shown else nullcontext():  # in rich 13 a disabled bar prints a line
            task = bar.add_task("", total=experiment.total)
            for label in experiment.run():
                bar.update(task, description=label, completed=experiment.finished)
    except KeyboardInterrupt:
        saved = f"{experiment.finished} of {experiment.total} runs saved"
        say(f"Interrupted with {saved}; the same command resumes.", err=True)
        raise typer.Exit(INTERRUPTED) from None
