"""`docsort pad`."""

import webbrowser
from contextlib import suppress

import click

from docsort.cli.console import say
from docsort.pad.server import PadServer
from docsort.types import DocsortError


@click.command("pad")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8765, show_default=True, help="0 takes any free port."
)
@click.option("--open", "browse", is_flag=True, help="Open the pad in the default browser.")
def command(port: int, browse: bool) -> None:
    """Serve a drawing pad: write a syllable, and see each engine's candidates and what it saw.

    The pad can be reached from this computer alone. Its address goes to stdout.
    """
    try:
        server = PadServer(port)
    except OSError as error:
        raise DocsortError(f"port {port}: {error.strerror}; give another --port, or 0 for any") from None
    with server, suppress(KeyboardInterrupt):
        click.echo(server.url)
        say("Open that address in a browser. Ctrl+C stops the pad.")
        if browse:
            webbrowser.open(server.url)
        server.serve_forever()
