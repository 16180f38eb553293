"""The ``meegfc`` command. Each subcommand imports its work late, so that help is instant."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated

import typer

from meegfc._version import __version__
from meegfc.core.errors import InputError

app = typer.Typer(
    help="An executable course on brain connectivity in MEG and EEG.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Jobs = Annotated[int | None, typer.Option(help="How many to run at once. Default: one per core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
Notebook = Annotated[
    str, typer.Argument(help="A chapter, such as hipp2012/orthogonalization, or a file.")
]
Parameters = Annotated[
    list[str] | None,
    typer.Option("-p", "--parameter", metavar="NAME=VALUE", help="May be repeated."),
]

# Of both analyze and replicate.
Inputs = Annotated[list[Path], typer.Argument(help="Recordings, folders of them, or BIDS roots.")]
Freqs = Annotated[
    str | None,
    typer.Option(
        metavar="HZ,HZ",
        help="Carrier frequencies. Default: the half octaves from 2 to 64 Hz that the "
        "recording supports.",
    ),
]
Spacing = Annotated[float, typer.Option(metavar="MM", help="Of the source grid.")]
Montage = Annotated[
    str | None,
    typer.Option(
        metavar="NAME_OR_FILE",
        help="Electrode positions. Default: from the recording, or its channel names.",
    ),
]
Clean = Annotated[
    str,
    typer.Option(
        metavar="none|basic|ica",
        help="basic: filters, bad channels and bad stretches. ica: also removes components "
        "of eyes, heart and muscle.",
    ),
]
During = Annotated[
    str | None, typer.Option(metavar="LABEL", help="Use only what these annotations cover.")
]
Crop = Annotated[str | None, typer.Option(metavar="START,STOP", help="Use only these seconds.")]
Design = Annotated[
    Path | None, typer.Option(metavar="TABLE", help="With the columns file, person and others.")
]
Select = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN=VALUE", help="Analyse only these. May be repeated."),
]
Pool = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN", help="Combine its levels like runs. May be repeated."),
]
Ears = Annotated[
    str | None,
    typer.Option(
        metavar="LEFT,RIGHT",
        help="For scalp: the electrodes of the ear references. Default: those at the mastoids.",
    ),
]
EmptyRoom = Annotated[
    Path | None, typer.Option(help="For states: an MEG recording of the system's noise.")
]
Anatomy = Annotated[
    Path | None,
    typer.Option(help="A FreeSurfer subject, or a folder of them. Default: the template."),
]
Trans = Annotated[
    Path | None, typer.Option(help="With --anatomy: the transform between head and MRI.")
]


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"meegfc {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    pass


@app.command()
def book(
    out: Annotated[Path, typer.Option(help="Folder for the site.")] = Path("build/book"),
    only: Annotated[
        str | None,
        typer.Option(metavar="GLOB", help="Execute these chapters; show the rest unexecuted."),
    ] = None,
    scale: Annotated[
        str, typer.Option(help="Size of the analyses: quick, book or paper.")
    ] = "book",
    seed: Annotated[
        int | None, typer.Option(min=0, help="Of every chapter's random numbers. Default: 0.")
    ] = None,
    jobs: Jobs = None,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help="Fail on missing recordings, a warning, or a result at odds with its text.",
        ),
    ] = False,
    repository: Annotated[
        str | None,
        typer.Option(
            metavar="OWNER/NAME[@COMMIT]", help="On GitHub. Adds buttons for Binder and Colab."
        ),
    ] = None,
) -> None:
    """Execute the chapters and build the book."""
    from meegfc_book.build import build_book

    index = build_book(
        out, only=only, scale=scale, seed=seed, jobs=jobs, strict=strict, repository=repository
    )
    typer.echo(f"The book is at {index}")


@app.command()
def analyze(
    inputs: Inputs,
    out: Annotated[Path, typer.Option(help="Folder for the results and report.html.")],
    methods: Annotated[
        str, typer.Option(help="Any of envelope, dics, states and scalp, separated by commas.")
    ] = "envelope",
    freqs: Freqs = None,
    spacing: Spacing = 20,
    montage: Montage = None,
    clean: Clean = "basic",
    regularization: Annotated[
        float, typer.Option(help="For envelope: as a share of the mean sensor power.")
    ] = 0.05,
    inverse: Annotated[
        str,
        typer.Option(
            metavar="beamformer|minimum-norm",
            help="For envelope. minimum-norm gives better maps with few electrodes.",
        ),
    ] = "beamformer",
    null: Annotated[
        int,
        typer.Option(
            metavar="N",
            help="For envelope: draws of what leakage alone would give. 19 can test seed maps.",
        ),
    ] = 0,
    atlas: Annotated[
        str | None,
        typer.Option(metavar="aal|desikan|FILE", help="For envelope: add a connectome of parcels."),
    ] = None,
    during: During = None,
    crop: Crop = None,
    design: Design = None,
    select: Select = None,
    pool: Pool = None,
    contrast: Annotated[
        str | None, typer.Option(metavar="COLUMN=A,B", help="Test A minus B.")
    ] = None,
    permutations: Annotated[int, typer.Option(help="Of the contrast's tests.")] = 10_000,
    bands: Annotated[
        str,
        typer.Option(
            metavar="fixed|individual",
            help="For dics. individual: scale the five bands to the recording's alpha peak.",
        ),
    ] = "fixed",
    ears: Ears = None,
    empty_room: EmptyRoom = None,
    anatomy: Anatomy = None,
    trans: Trans = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Compute the connectivity of recordings, and write a report."""
    keywords = {
        k: v for k, v in locals().items() if k not in ("inputs", "out", "jobs", "scheduler")
    }
    from meegfc.analysis.options import split_keywords

    options, plan = split_keywords(keywords)  # a wrong flag is refused before the slow imports

    with nullcontext() if scheduler else _without_dask():
        from meegfc.analysis.command import analyze_files

        report = analyze_files(inputs, out, options, plan, jobs=jobs, scheduler=scheduler)
    typer.echo(f"The report is at {report}")


@contextmanager
def _without_dask() -> Iterator[None]:
    """xarray loads Dask if it can find it, which takes a twentieth of a short analysis."""
    if "xarray" in sys.modules or "dask" in sys.modules:
        yield
        return
    sys.modules["dask"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules["dask"]


@app.command()
def replicate(
    inputs: Inputs,
    out: Annotated[Path, typer.Option(help="Folder for ledger.csv and report.html.")],
    papers: Annotated[
        str, typer.Option(help="Any of these, separated by commas.")
    ] = "hipp2012,siems2016,muthuraman2015,coquelet2020,huang2018",
    design: Design = None,
    select: Select = None,
    pool: Pool = None,
    freqs: Freqs = None,
    spacing: Spacing = 20,
    montage: Montage = None,
    clean: Clean = "basic",
    during: During = None,
    crop: Crop = None,
    ears: Ears = None,
    empty_room: EmptyRoom = None,
    anatomy: Anatomy = None,
    trans: Trans = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Judge the papers' claims on your own recordings."""
    own = "inputs", "out", "papers", "jobs", "scheduler", "own"
    keywords = {name: value for name, value in locals().items() if name not in own}
    from meegfc.analysis.options import METHODS, chosen_papers, split_keywords

    settings, chosen = split_keywords(keywords | {"methods": METHODS}), chosen_papers(papers)

    from meegfc.analysis.replication import Replication

    batch = Replication(inputs, out, *settings, jobs, scheduler, is_command=True, papers=chosen)
    typer.echo(f"The report is at {batch.run_as_command()}")


@app.command()
def run(
    notebook: Notebook,
    out: Annotated[Path, typer.Option(help="Folder for the executed notebook and results.json.")],
    parameter: Parameters = None,
) -> None:
    """Execute one notebook, with other parameters if you wish."""
    from meegfc.running.run import run_notebook

    executed = run_notebook(notebook, parameter or [], out)
    typer.echo(f"The executed notebook is at {executed}")


@app.command()
def sweep(
    notebook: Notebook,
    out: Annotated[Path, typer.Option(help="Folder for the runs, results.csv and summary.png.")],
    grid: Annotated[
        list[str] | None,
        typer.Option("-g", "--grid", metavar="NAME=V1,V2", help="Values to try. May be repeated."),
    ] = None,
    parameter: Parameters = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Execute a notebook for every combination of some parameters."""
    from meegfc.running.sweep import run_sweep

    table = run_sweep(notebook, grid or [], parameter or [], out, jobs=jobs, scheduler=scheduler)
    typer.echo(f"The results are in {table}")


@app.command()
def notebooks(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Folder for the notebooks.")],
    student: Annotated[
        bool, typer.Option("--student", help="Leave room for answers in place of the solutions.")
    ] = False,
) -> None:
    """Write the chapters as notebooks to work in. Nothing is overwritten."""
    from meegfc_book.handouts import write_notebooks

    written, kept = write_notebooks(folder, student=student)
    typer.echo(f"Chapters written: {len(written)}. Already there and left alone: {len(kept)}.")
    typer.echo(f"They are listed in {folder / 'README.md'}")


@app.command()
def fetch(
    dataset: Annotated[str, typer.Argument(help="eegmat, eegmmidb, mne-sample or wirsich2024.")],
) -> None:
    """Download the recordings that the book uses, and show their terms."""
    import meegfc_data

    try:
        folder = meegfc_data.fetch(dataset)
    except meegfc_data.DataError as error:
        raise InputError(str(error)) from error
    typer.echo(f"{dataset} is in {folder}\n{meegfc_data.terms(dataset)}")


def main() -> None:
    """Run the command, turning bad input into one message and a non-zero exit."""
    if isinstance(sys.stdout, TextIOWrapper):
        # Redirected output on Windows has a small alphabet, which a file's name may exceed.
        sys.stdout.reconfigure(errors="backslashreplace")
    # The libraries' imports make a million objects that never die. Searching them for cycles, as
    # they are made and again at the exit, would take a fifth of a short analysis.
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="meegfc")
    except InputError as error:
        sys.exit(f"Error: {error}")
    finally:
        gc.set_threshold(*usual)
