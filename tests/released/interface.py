"""The public interface of the docsort that is imported, as plain data."""

import argparse
import enum
import inspect

import click

import docsort
import recognizer
from docsort.cli import cli


def interface():
    """The names in each package, type, signature and command. These lists may only grow."""
    named = {}
    for package in (docsort, recognizer):
        named[package.__name__] = list(package.__all__)
        for name in package.__all__:
            key, item = f"{package.__name__}.{name}", getattr(package, name)
            if isinstance(item, enum.EnumType):
                named[key] = [f"{member.name}={member.value}" for member in item]
            elif callable(item) and not (inspect.isclass(item) and issubclass(item, Exception)):
                named[key] = list(inspect.signature(item).parameters)
    context = click.Context(cli)
    for name in cli.list_commands(context):
        named[f"docsort {name}"] = list(flags(cli.get_command(context, name)))
    named["ocrmypdf --plugin docsort.ocrmypdf"] = plugin_flags()
    return named


def flags(command):
    for option in command.params:
        if isinstance(option, click.Option):
            yield from option.opts
            yield from (f"{option.opts[0]}={choice}" for choice in getattr(option.type, "choices", ()))


def plugin_flags():
    from docsort.ocrmypdf import add_options

    parser = argparse.ArgumentParser(add_help=False)
    add_options(parser)
    return [word.strip("[]") for word in parser.format_usage().split() if word.startswith("[--")]
