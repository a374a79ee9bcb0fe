"""The ``fuzzydata`` command."""

import argparse
import codecs
import io
import json
import logging
import os
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from fuzzydata.clustering._api.cluster_call import cluster
from fuzzydata.clustering._api.load import load
from fuzzydata.clustering._present.report.writing import REPORT_SUFFIXES
from fuzzydata.clustering.methods import NAMED
from fuzzydata.core.printing.cells import printable
from fuzzydata.core.runtime.atomic_write import as_path, check_target
from fuzzydata.core.runtime.errors import FuzzyDataError, FuzzyDataWarning, counted, listing, show
from fuzzydata.core.runtime.extras import MissingExtraError
from fuzzydata.core.runtime.version import __version__
from fuzzydata.datasets import load_elnino
from fuzzydata.io.reading import read
from fuzzydata.io.writing import SUFFIXES, write

_FAILED, _USAGE, _INTERRUPTED, _PIPE_CLOSED = 1, 2, 130, 141
_READING = (
    *("sheet", "member", "skiprows", "header", "header_rows", "sep", "decimal", "encoding"),
    *("na_values", "text", "guess", "partial"),
)
_FITTING = ("k", "method", "standardize", "missing", "weights", "tune", "starts", "seed", "n_jobs")
_LOOKALIKES = {"−": "-", "–": "-", "—": "-", "±": "+/-", "×": "x", "≤": "<=", "≥": ">="}
# The library's messages name Python arguments; here the user has flags.
_AS_FLAGS = {
    r"\bfd\.read\(\.\.\., (fuzzy=\[.*?\])\) or df\.fuzzy\.gather\(\[.*?\]\)": r"\1",
    r"\bna_values=\[(.*?)\], or map it to None in a dict of levels": r"--na-value \1",
    r"convert them first with df\.fuzzy\.likert\(.*?\)": (
        "add for each --fuzzy \"NAME=likert(`COLUMN`, ['LOWEST ANSWER', ..., 'HIGHEST ANSWER'])\", "
        "and --na-value TEXT for an answer that is off the scale"
    ),
    r"\bpartial='missing'": "--partial missing",
    r"\bheader=False": "--no-header",
    r"\bheader=True": "--header",
    r"\bfuzzy=False": "--plain",
    r"\bguess=True": "--guess",
    r"\bbounds=\{'(.*?)': \(lowest, highest\)\}": r"--bounds '\1=LOWEST,HIGHEST'",
    r"\bheader_rows=": "--header-rows=",
    r"\bna_values= of fd\.read": "--na-value",
    r"\bstandardize=True": "--standardize",
    r"\bfuzzy=\{'(.*?)': '(.*?)'\}": r"--fuzzy '\1=\2'",
    r"\b(text|fuzzy)=\[(.*?)\]": r"--\1 \2",
    r"\b(decimal|encoding)=(?=')": r"--\1 ",
    r"\bna_values=": "--na-value",
    r"\b(member|bounds)=(?!['\w{])": r"--\1",
    r"\b(sheet|skiprows|header|sep|decimal|encoding|text|fuzzy|index)=(?!['\w])": r"--\1",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit code."""
    codecs.register_error("fuzzydata", _approximate)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fuzzydata")
    notes = _Notes()
    logging.getLogger("fuzzydata").addHandler(notes)
    try:
        options = make_parser().parse_args(arguments)
        with warnings.catch_warnings():
            warnings.simplefilter("default", FuzzyDataWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        _say("error", "Interrupted.")
        return _INTERRUPTED
    except (FuzzyDataError, MissingExtraError, OSError, MemoryError) as error:
        _say("error", str(error) or "Out of memory.")
        return _FAILED
    finally:
        logging.getLogger("fuzzydata").removeHandler(notes)
    return 0


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say("note", record.getMessage())


def _say(level: str, message: object) -> None:
    text = str(message)
    for argument, flag in _AS_FLAGS.items():
        text = re.sub(argument, flag, text)
    print(f"fuzzydata: {level}: {printable(text)}", file=sys.stderr)


def _approximate(error: UnicodeError) -> tuple[str, int]:
    """For a terminal that lacks a character: its base letter or a look-alike, or else its code."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    base = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _LOOKALIKES.get(character) or base or ascii(character)[1:-1], error.start + 1


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(_USAGE, f"fuzzydata: error: {printable(message)}. See '{self.prog} --help'.\n")


def make_parser() -> argparse.ArgumentParser:
    """The commands and their flags."""
    parser = _Parser(
        prog="fuzzydata", description="Clusters and outliers in tables of imprecise values."
    )
    parser.add_argument("--version", action="version", version=f"fuzzydata {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Callable[[argparse.Namespace], None], about: str) -> argparse.ArgumentParser:
        name = run.__name__.lstrip("_")
        sub = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(run=run)
        return sub

    fitting = command(_cluster, "find the clusters and outliers in a file")
    _add_clustering(_add_file(_add_formula(fitting)))
    predict = command(_predict, "label the rows of a file by a saved fit")
    predict.add_argument("fit", metavar="FIT", help="the .nc file from 'cluster --save'")
    _add_output(_add_file(predict).add_argument)
    describe = command(_describe, "show how a file is read, and statistics of its variables")
    _add_file(_add_formula(describe))
    report = command(_report, "write the report of a saved fit")
    report.add_argument("fit", metavar="FIT", help="the .nc file from 'cluster --save'")
    report.add_argument("report", metavar="FILE", help="the report, as .html, .pdf or .xlsx")
    _add_wording(report.add_argument)
    demo = command(_demo, "cluster 61 years of El Niño sea temperatures and write a report")
    demo.add_argument(
        "--report", default="elnino.html", metavar="FILE", help="default: %(default)s"
    )
    return parser


def _add_formula(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument(
        "-f", "--formula", default="~ .", help="the variables, as in '~ a + b'; default: '~ .'"
    )
    return parser


def _add_output(add: Callable[..., object]) -> None:
    add("-o", "--output", metavar="FILE", help=f"the labelled rows, as {', '.join(SUFFIXES)}")
    add(
        "--bom", action="store_true", help="mark a CSV output as UTF-8, so that Excel shows accents"
    )


def _add_wording(add: Callable[..., object]) -> None:
    add("--title", metavar="TEXT", help="the report's title")
    add("--explain", metavar="FORMULA", help="columns for the report to compare: '~ age + region'")
    about = "a name for a cluster, as in 1=Budget"
    add("--name", type=_name, action="append", default=[], metavar="NUMBER=NAME", help=about)


def _add_file(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument(
        "file", metavar="FILE", help="CSV, a workbook, JSON, Parquet, SPSS, Stata, R, ..."
    )
    add = parser.add_argument_group("reading the file (the layout is detected)").add_argument
    add("--index", action="append", metavar="COLUMN", help="the column of row labels")
    add(
        "--fuzzy",
        action="append",
        default=[],
        metavar="NAME[=TERM]",
        help="a fuzzy variable, as in 'x=tri(a, m, b)', or a column of cells such as 10-20",
    )
    add("--plain", action="store_true", help="leave plain columns plain")
    add("--guess", action="store_true", help="gather what is very likely fuzzy; drop totals")
    add(
        "--bounds",
        type=_bounds,
        action="append",
        default=[],
        metavar="COLUMN=LOWEST,HIGHEST",
        help="the ends of open brackets such as <5 and 65+, as in age=0,100",
    )
    add(
        "--partial",
        choices=["raise", "missing"],
        default="raise",
        help="a value with some of its columns blank, as a minimum alone; default: raise",
    )
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    add("--member", metavar="NAME", help="a file in an archive, or a data frame in an R file")
    add("--skiprows", type=int, metavar="N", help="the number of lines above the header")
    add("--header", action=argparse.BooleanOptionalAction, help="whether columns have names")
    add("--header-rows", type=int, metavar="N", help="the number of rows that the names take up")
    add("--sep", type=_separator, metavar="CHARACTER", help="between cells; 'tab' for a tab")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--na-value", action="append", dest="na_values", metavar="TEXT", help="means missing")
    add("--text", action="append", metavar="COLUMN", help="a column to keep as typed")
    return parser


def _add_clustering(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("clustering").add_argument
    add("-k", "--k", type=_counts, help="clusters: 3, or choose from 2-8 or 2,4,6; default: 2-6")
    add("--method", metavar="NAME", help=f"{', '.join(NAMED)}; default: pfkm")
    add(
        "-p",
        "--param",
        type=_parameter,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the method, as in m=1.5, or another argument of fd.cluster",
    )
    add("--standardize", "--standardise", action="store_true", help="put variables on one scale")
    add("--missing", choices=["drop", "raise", "keep"], help="incomplete rows; default: drop")
    add("--weights", metavar="COLUMN", help="case weights")
    add("--tune", choices=["fast", "grid"], help="choose the method's parameters too")
    add("--starts", type=int, metavar="N", help="default: 5")
    add("--seed", type=int, metavar="N", help="default: 0")
    add("--jobs", type=int, dest="n_jobs", metavar="N", help="threads; default: one for each core")
    add = parser.add_argument_group("files to write").add_argument
    add("--report", metavar="FILE", help="a report, as .html, .pdf or .xlsx")
    _add_wording(add)
    _add_output(add)
    add("--save", metavar="FILE", help="the fit, as .nc, for 'predict' and fd.load")


def _separator(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text


def _bounds(text: str) -> tuple[str, tuple[float | None, ...]]:
    name, _, ends = text.rpartition("=")
    try:
        low, high = (float(end) if end.strip() else None for end in re.split("[,:]", ends))
    except ValueError:
        name = ""
    if not name.strip():
        raise argparse.ArgumentTypeError(f"expected a form such as age=0,100, not {show(text)}")
    return name.strip(), (low, high)


def _counts(text: str) -> int | Sequence[int]:
    if re.fullmatch(r"\d+", text):
        return int(text)
    if (match := re.fullmatch(r"(\d{1,6})(?:-|:|\.\.)(\d{1,6})", text)) and (
        counts := range(int(match[1]), int(match[2]) + 1)
    ):
        return counts
    if re.fullmatch(r"\d+(, ?\d+)+", text):
        return [int(part) for part in text.split(",")]
    raise argparse.ArgumentTypeError(f"expected a form such as 3, 2-8 or 2,4,6, not {show(text)}")


def _name(text: str) -> tuple[int, str]:
    if not (match := re.fullmatch(r"\s*(\d{1,6})\s*=(.+)", text, re.DOTALL)):
        raise argparse.ArgumentTypeError(f"expected a form such as 1=Budget, not {show(text)}")
    return int(match[1]), match[2]


def _parameter(text: str) -> tuple[str, Any]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"expected a form such as m=1.5, not {show(text)}")
    spelt = {"true": "true", "false": "false", "none": "null"}.get(value.lower(), value)
    for convert in (json.loads, float):
        try:
            return name, convert(spelt)
        except ValueError:
            continue
    return name, value


def _read(options: argparse.Namespace) -> pd.DataFrame:
    if options.plain and options.fuzzy:
        raise FuzzyDataError("--plain and --fuzzy contradict each other.")
    pairs = (text.partition("=") for text in options.fuzzy)
    fuzzy = {name.strip(): (term or name).strip() for name, _, term in pairs}
    given = {name: getattr(options, name) for name in _READING}
    given["bounds"] = dict(options.bounds)
    return read(options.file, options.index, False if options.plain else fuzzy, **given)


def _describe(options: argparse.Namespace) -> None:
    from fuzzydata.core.runtime.older_pandas import is_text

    frame = _read(options)
    kinds: dict[str, list[object]] = {}
    for name, column in frame.items():
        dtype = column.dtype
        kind = "numeric" if dtype.kind in "iuf" else "text" if is_text(column) else str(dtype)
        kinds.setdefault(kind, []).append(name)
    print(f"{printable(options.file)}: {counted(len(frame), 'row')}")
    for kind, names in kinds.items():
        print(f"  {kind}: {listing(names)}")
    print(f"\n{frame.fuzzy.summary(options.formula)}")


def _cluster(options: argparse.Namespace) -> None:
    _check_targets(options, options.file)
    if not options.report and (options.title, options.explain) != (None, None):
        raise FuzzyDataError("--title and --explain belong to a report; add --report FILE.")
    given = {name: value for name in _FITTING if (value := getattr(options, name)) is not None}
    for name, value in options.param:
        if name in (*_FITTING, "formula", "data"):
            raise FuzzyDataError(
                f"{name} has an option of its own; see 'fuzzydata cluster --help'."
            )
        given[name] = value
    frame = _read(options)
    fit = cluster(options.formula, frame, **given).with_names(dict(options.name))
    # The files come first, so that a reader who closes the pipe early still gets them.
    done = []
    if options.output:
        write(
            fit.augment(prefix=_free_prefix(frame, fit.least_typical(1))),
            options.output,
            bom=options.bom,
        )
        done.append(f"The labelled rows are in {options.output}.")
    if options.save:
        fit.save(options.save)
        done.append(f"The fit is in {options.save}.")
    if options.report:
        fit.report(options.report, title=options.title, explain=options.explain)
        done.append(f"The report is in {options.report}.")
    print(fit.summary(), *([""] if done else []), *done, sep="\n")


def _report(options: argparse.Namespace) -> None:
    _check_targets(options, options.fit)
    fit = load(options.fit).with_names(dict(options.name))
    fit.report(options.report, title=options.title, explain=options.explain)
    print(f"The report is in {options.report}.")


def _predict(options: argparse.Namespace) -> None:
    _check_targets(options, options.fit, options.file)
    fit = load(options.fit)
    frame = _read(options)
    prediction = fit.predict(frame)
    rows = prediction.to_frame()
    if options.output:
        write(prediction._beside(frame, _free_prefix(frame, rows)), options.output, bom=options.bom)
    elif len(rows):
        shown = rows.rename(index=lambda label: printable(str(label)))
        shown.index.names = [name and printable(str(name)) for name in rows.index.names]
        print(shown.to_string(float_format="{:.3f}".format), end="\n\n")
    sizes = (f"{(rows['cluster'] == j).sum():,} in cluster {j}" for j in range(1, fit.k + 1))
    outliers = counted(int(rows["outlier"].sum()), "outlier")
    print(f"{counted(len(rows), 'row')}: {', '.join(sizes)}; {outliers}.")
    if incomplete := int(rows["cluster"].isna().sum()):
        print(f"Left without a cluster for a missing value: {counted(incomplete, 'row')}.")
    if options.output:
        print(f"The labelled rows are in {options.output}.")


def _free_prefix(frame: pd.DataFrame, added: pd.DataFrame) -> str:
    """What to put before the added columns' names so that none is taken."""
    prefix = ""
    while any(prefix + name in frame.columns for name in added.columns):
        prefix += "fit_"
    return prefix


def _check_targets(options: argparse.Namespace, *sources: str) -> None:
    """Refuse a bad file name before the fit, which may take long."""
    taken: set[Path] = {as_path(source).resolve() for source in sources}
    if getattr(options, "bom", False) and not (options.output or "").lower().endswith(
        (".csv", ".tsv")
    ):
        raise FuzzyDataError("--bom needs an --output that ends in .csv or .tsv.")
    for flag, suffixes in (
        ("report", REPORT_SUFFIXES),
        ("output", SUFFIXES),
        ("save", (".nc",)),
    ):
        if (name := getattr(options, flag, None)) is None:
            continue
        target = as_path(name).resolve()
        if as_path(name).suffix.lower() not in suffixes:
            raise FuzzyDataError(f"--{flag} must end in {' or '.join(suffixes)}, not {show(name)}.")
        check_target(name)
        if target in taken:
            raise FuzzyDataError(f"--{flag} would overwrite {show(name, 200)}; give another name.")
        taken.add(target)


def _demo(options: argparse.Namespace) -> None:
    fit = cluster("~ .", load_elnino())
    fit.report(options.report)
    print(f"{fit.summary()}\n\nThe report is in {options.report}.")
