"""The command line. A command's module is imported only when it runs, since start-up time counts."""

import importlib
import os
import signal
import sys
from enum import IntEnum

import click

from docsort.batch.process import prepare_process
from docsort.version import __version__

# Each name is a module of this package that defines `command`, with its line for `docsort --help`.
COMMANDS = {
    "Everyday commands": {
        "ocr": "Make upright, searchable PDFs of scans.",
        "read": "Read pages as text, Markdown or a spreadsheet.",
        "classify": "Name each page's script and language, and how to OCR it.",
        "sort": "Put scans into a folder for each label, script or language.",
    },
    "Checking and improving the answers": {
        "evaluate": "Measure the answers against known labels, and write a report.",
        "explain": "Show as pictures how a page or a syllable was judged.",
        "fit": "Fit the methods to your own labelled pages.",
    },
    "Hangeul recognisers from the papers": {
        "syllable": "Read single printed or handwritten syllables.",
        "ink": "Read syllables from pen strokes.",
        "pad": "Serve a drawing pad that shows what each engine reads.",
    },
}

EXAMPLES = """\b
Examples:
  docsort ocr scans/ searchable/
  docsort ocr inbox/ archive/ --by language --watch
  docsort read letter.pdf --format markdown
  docsort classify scans/ --output scans.csv

Run `docsort COMMAND --help` for a command's options."""


class Exit(IntEnum):
    ANSWERED = 0
    UNREADABLE_INPUT = 1
    WRONG_CALL = 2
    CANNOT_FINISH = 3
    INTERRUPTED = 130  # 128 + SIGINT, as a shell reports it.
    CLOSED_PIPE = 141  # 128 + SIGPIPE.
    TERMINATED = 143  # 128 + SIGTERM.


class Terminated(KeyboardInterrupt):
    """SIGTERM unwinds a run as Ctrl-C does, so that its workers end and its drafts are removed."""


def _terminate(_signal: int, _frame: object) -> None:
    raise Terminated


def drop_stdout() -> None:
    """After a write has failed: Python flushes stdout once more as it exits, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for section in COMMANDS.values() for name in section]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"docsort.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, section in COMMANDS.items():
            with formatter.section(heading):
                formatter.write_dl(list(section.items()))

    def invoke(self, ctx: click.Context) -> object:
        """Give every command the same messages and exit codes for what it does not handle itself."""
        from docsort.cli.console import say
        from docsort.installation import check_installation
        from docsort.types import DocsortError

        try:
            check_installation()
            return super().invoke(ctx)
        except BrokenPipeError:
            drop_stdout()
            ctx.exit(Exit.CLOSED_PIPE)
        except DocsortError as error:
            say(f"Error: {error}")
            ctx.exit(Exit.WRONG_CALL)
        except OSError as error:
            cause = f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error
            say(f"Error: {cause}", *getattr(error, "__notes__", ()))
            ctx.exit(Exit.CANNOT_FINISH)
        except KeyboardInterrupt as error:
            say("Interrupted.", *getattr(error, "__notes__", ()))
            ctx.exit(Exit.TERMINATED if isinstance(error, Terminated) else Exit.INTERRUPTED)


@click.group(cls=_LazyGroup, epilog=EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="docsort", message="%(prog)s %(version)s")
def cli() -> None:
    """Tell the script and language of scans from their pixels, read them, sort them, and make them searchable."""


def main() -> None:
    prepare_process()
    signal.signal(signal.SIGTERM, _terminate)
    cli(prog_name="docsort")
