"""The run that `classify` and `read` share: pages in, records out, with a journal for `--resume`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import NamedTuple

import click

from docsort.batch.documents import documents
from docsort.batch.runner import Batch, Memory, run_batch
from docsort.batch.tasks import page_result
from docsort.batch.work import Work
from docsort.cli.console import counted, say, scans, with_progress
from docsort.cli.printing import Destination, Tally, write
from docsort.output.records import as_record
from docsort.types import Hanja, Options, PageResult

resume_option = click.option(
    "--resume", is_flag=True, help="Finish an earlier run into --output; redo only new and changed files."
)


class Run(NamedTuple):
    """`flags` holds what else shapes the output, by the name that a user knows it by."""

    paths: Sequence[str]
    options: Options
    batch: Batch
    destination: Destination
    resume: bool
    flags: Mapping[str, object]
    per_document: bool = False

    def execute(self, work: Work, render: Callable[[Iterable[PageResult]], Iterable[str | bytes]]) -> Tally:
        tally = Tally(loud=self.destination.format in ("text", "hocr", "markdown", "xlsx", "value"))

        def noted(result: PageResult) -> PageResult:
            tally.note(as_record(replace(result, lines=None, blocks=None)))
            return result

        with (
            self._journal(tally) as journal,
            closing(run_batch(work, scans(self.paths), self.batch, journal)) as answered,
        ):
            outcomes = with_progress(answered, self.paths)
            pages = (page_result(outcome.result) for outcome in outcomes)
            results = documents(outcomes, self.options) if self.per_document else pages
            write(render(map(noted, results)), self.destination, tally, resume=self.resume)
        return tally

    @contextmanager
    def _journal(self, tally: Tally) -> Iterator[Memory[PageResult] | None]:
        output = self.destination.path
        if output is None or (output.exists() and not output.is_file()):
            if self.resume:
                raise click.UsageError("--resume needs --output, naming the file of the earlier run.")
            yield None
            return
        from docsort.batch.journal import Journal

        with closing(
            Journal(output.resolve(), self._settings(), self.options.corrections, resume=self.resume)
        ) as journal:
            if journal.other_version:
                say(
                    f"The earlier run was made by docsort {journal.other_version}, whose answers differ from "
                    "this version's. Its pages are answered again."
                )
            try:
                yield journal
            except (KeyboardInterrupt, OSError) as error:
                error.add_note("To finish the job, run the same command with --resume.")
                raise
            if tally.answered:
                journal.finish()
            if self.resume:
                what = "files or labels" if self.options.corrections else "files"
                changed = f", and redid {journal.changed:,} of changed {what}" if journal.changed else ""
                say(f"Kept {counted(journal.recalled, 'page')} from the earlier run{changed}.")

    def _settings(self) -> dict[str, str]:
        """Jobs, limits and the password are left out: they decide only whether a page gets its answer.

        A new option must be left out at its default, so that the journals that users have still match.
        """
        options = self.options
        settings = {
            "--method": options.method,
            "--model": options.model and _fingerprint(options.model.read_bytes()),
            "--min-confidence": options.min_confidence,
            "--among": ",".join(sorted(options.among)),
            "--route": " ".join(f"{script}={names}" for script, names in sorted(options.routes.items())),
            "--read": options.read,
            "--engine": options.engine,
            "--hanja": None if options.hanja == Hanja.KEEP else options.hanja,
            "--languages": ",".join(sorted(options.languages)),
            "--pages": self.batch.loading.pages,
            "--format": self.destination.format,
            **self.flags,
        }
        return {name: str(value) for name, value in settings.items() if value not in (None, "")}


def _fingerprint(content: bytes) -> str:
    import hashlib

    return f"a file with SHA-256 {hashlib.sha256(content).hexdigest()[:12]}"
