"""The command line. A command's module is imported only when it runs, since start-up time counts."""

import importlib
import os
import sys
from enum import IntEnum

import click

from docsort.batch.process import prepare_process, quick_exit, with_roomy_stack
from docsort.version import __version__

# Each name is a module of this package that defines `command`, with its line for `docsort --help`.
COMMANDS = {
    "ocr": "Make upright, searchable PDFs of scans.",
    "classify": "Name each page's script and language, and how to OCR it.",
    "read": "Read the Korean text of pages or lines.",
    "sort": "Put scans into a folder for each label, script or language.",
    "evaluate": "Measure the answers against known labels, and write a report.",
    "fit": "Fit the methods to your own labelled pages.",
    "explain": "Show as pictures how a page or a syllable was judged.",
    "syllable": "Read single printed or handwritten Hangeul syllables.",
    "ink": "Read Hangeul syllables from pen strokes.",
    "pad": "Serve a drawing pad that shows what each engine reads.",
}

EXAMPLES = """\b
Examples:
  docsort ocr scans/ searchable/
  docsort classify scans/
  docsort classify scans/ --output scans.jsonl --resume
  docsort read letter.pdf

Run `docsort COMMAND --help` for a command's options."""


class Exit(IntEnum):
    ANSWERED = 0
    UNREADABLE_INPUT = 1
    WRONG_CALL = 2
    CANNOT_FINISH = 3
    INTERRUPTED = 130  # 128 + SIGINT, as a shell reports it.
    CLOSED_PIPE = 141  # 128 + SIGPIPE.


def drop_stdout() -> None:
    """After a write has failed: Python flushes stdout once more as it exits, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"docsort.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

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
            ctx.exit(Exit.INTERRUPTED)


@click.group(cls=_LazyGroup, epilog=EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="docsort", message="%(prog)s %(version)s")
def cli() -> None:
    """Tell the script and language of scans from their pixels, sort them, and make them searchable."""


def main() -> None:
    with quick_exit():
        prepare_process()
        with_roomy_stack(lambda: cli(prog_name="docsort"))
