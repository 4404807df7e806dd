"""`docsort evaluate`."""

from pathlib import Path

import click

from docsort.batch.runner import Batch
from docsort.cli.common import batch_options, method_options
from docsort.cli.console import say, with_progress
from docsort.cli.help import SectionedCommand
from docsort.cli.printing import Tally
from docsort.labels import labelled_pages
from docsort.output.formats import printable
from docsort.output.records import as_record
from docsort.reporting.evaluation import write_evaluation
from docsort.reporting.files import prepare_folder
from docsort.reporting.judging import evaluate
from docsort.reporting.terminal import print_evaluations
from docsort.types import Method, Options

EXAMPLES = """\b
Examples:
  docsort evaluate labelled/ --report report
  docsort evaluate scans/ --labels labels.csv --compare classic --report report"""


@click.command("evaluate", cls=SectionedCommand, epilog=EXAMPLES)
@click.argument("folder", metavar="DIR", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--labels",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A CSV, TSV or .xlsx file with the columns file, label (or language) and, optionally, page.",
)
@click.option(
    "--report",
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    help="Write an HTML page, JSON and CSV tables into this folder.",
)
@click.option(
    "--compare",
    type=click.Choice([method.value for method in Method]),
    help="Set this method beside the one of --method.",
)
@method_options
@batch_options(without=["pages"])
def command(
    folder: Path,
    labels: Path | None,
    report: Path | None,
    compare: str | None,
    options: Options,
    batch: Batch,
) -> None:
    """Measure docsort on pages whose labels are known.

    DIR has a subfolder for each label, such as korean/, Latn/ or de/, unless --labels names a file of them.
    """
    labelled = labelled_pages(folder, labels)
    if report:
        prepare_folder(report)
    methods = list(dict.fromkeys([options.method, Method(compare or options.method)]))
    evaluations = evaluate(labelled, methods, options, batch, with_progress)
    tally = Tally(loud=True)
    for page in evaluations[0].pages:
        tally.note(as_record(page.result))
    # The report comes first, so that a closed pipe cannot cost it.
    written = write_evaluation(evaluations, folder.resolve().name, report, batch) if report else None
    print_evaluations(evaluations)
    if written:
        say(f"Wrote {printable(str(written))}")
    tally.exit()
