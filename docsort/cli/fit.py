"""`docsort fit`."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from docsort.batch.runner import Batch
from docsort.batch.tasks import Failure
from docsort.cli.common import batch_options
from docsort.cli.console import counted, say, with_progress
from docsort.cli.help import SectionedCommand
from docsort.cli.printing import Tally
from docsort.fitting.fit import Examples, Measured, classic_vectors, fit_model, measure
from docsort.fitting.validation import cross_validate
from docsort.labels import LabelledPage, labelled_pages
from docsort.labels.types import by_file
from docsort.model_file import FORMAT, LANGUAGES, Model, Rule, save_model
from docsort.output.formats import printable
from docsort.reporting.chosen import run_chosen
from docsort.types import DocsortError, Label

EXAMPLES = """\b
Examples:
  docsort fit labelled/ --output model.json
  docsort fit scans/ --labels labels.csv --output model.json
  docsort classify scans/ --model model.json"""


@click.command("fit", cls=SectionedCommand, epilog=EXAMPLES)
@click.argument("folder", metavar="DIR", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--output",
    "-o",
    required=True,
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="The model file to write.",
)
@click.option(
    "--labels",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A CSV, TSV or Excel file with the columns file, label and, optionally, page.",
)
@click.option(
    "--rule",
    type=click.Choice([rule.value for rule in Rule]),
    default=Rule.CENTRES.value,
    show_default=True,
    help="How the classic method is to choose among Chinese, Japanese and Korean.",
)
@batch_options(without=["pages"])
def command(folder: Path, output: Path, labels: Path | None, rule: str, batch: Batch) -> None:
    """Fit both methods to your own labelled pages, for use with --model.

    DIR has a subfolder for each label, such as korean/ or Latn/, unless --labels names a file of them.
    """
    _check_output(output)
    tally = Tally(loud=True)
    examples = list(_examples(labelled_pages(folder, labels), batch, tally))
    model = fit_model(examples, Rule(rule))
    save_model(model, output)
    say(*_summary(examples, model), *_comparison(examples, Rule(rule)), f"Wrote {printable(str(output))}")
    tally.exit()


def _check_output(output: Path) -> None:
    """Before the pages are measured, which may take long."""
    if not os.access(output.resolve().parent, os.W_OK) or not output.resolve().parent.is_dir():
        raise DocsortError(f"{output}: its folder is missing or read-only; give --output another place")
    if output.exists() and not (output.is_file() and _is_model_or_empty(output)):
        raise DocsortError(f"{output} is not a model, and would be overwritten; give --output another name")


def _is_model_or_empty(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(200)
    return not start or f'"{FORMAT}"'.encode() in start


def _examples(
    labelled: Sequence[LabelledPage], batch: Batch, tally: Tally
) -> Iterator[tuple[Label, Measured]]:
    labels = {
        "./-" if path == Path("-") else str(path): {number: page.label for number, page in pages.items()}
        for path, pages in by_file(labelled).items()
    }
    for outcome in with_progress(run_chosen(measure, labels, batch), list(labels)):
        found = outcome.result
        if isinstance(found, Failure):
            tally.note({"status": "error", "path": found.path, "page": found.page, "reason": found.reason})
            continue
        of_file = labels[found.path]
        if isinstance(found, Measured) and (label := of_file.get(found.page, of_file.get(None))):
            yield label, found
        if outcome.ends_file and (last := max(number or 0 for number in of_file)) > found.page:
            reason = f"the labels name page {last}, but the last is page {found.page}"
            tally.note({"status": "error", "path": found.path, "reason": reason})


def _summary(examples: Examples, model: Model) -> Iterator[str]:
    vectors = classic_vectors(examples)
    for label in Label:
        if pages := [page for given, page in examples if given is label]:
            used = [f"{sum(page.profile is not None for page in pages)} for auto"] if model.auto else []
            used += [f"{len(vectors.get(label, ()))} for classic"] if label in LANGUAGES else []
            yield f"{label}: {counted(len(pages), 'page')}; used {' and '.join(used) or 'none'}"
    if kept := [label for label in LANGUAGES if label not in vectors]:
        yield f"classic keeps its shipped centres for {', '.join(kept)}"
    if not model.auto:
        yield "auto stays as it is shipped: it needs pages of at least two labels"


def _comparison(examples: Examples, rule: Rule) -> Iterator[str]:
    comparisons = cross_validate(examples, rule)
    if not comparisons:
        yield "To see by cross-validation whether the model helps, give several files of each label."
        return
    yield "Pages right in cross-validation, each judged by a model fitted without its file:"
    for each in comparisons:
        before, after = (
            f"{right} of {each.pages} ({right / each.pages:.0%})" for right in (each.before, each.after)
        )
        verdict = (
            "better" if each.after > each.before else "worse" if each.after < each.before else "no change"
        )
        yield f"  {each.method}: {before} before, {after} after: {verdict}"
