"""The layout of a command's `--help`: the everyday options first, and the others under headings."""

import click

_EVERYDAY = "Options"
_HEADINGS = {
    "Output": ("--format", "--output", "--excel", "--print", "--resume"),
    "Steering the answers": ("--among", "--min-confidence", "--route", "--model"),
    "Workers and limits": ("--jobs", "--scheduler", "--max-pixels", "--max-pages", "--max-seconds"),
    "Methods from the papers": ("--method", "--engine"),
}


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        headings = {flag: heading for heading, flags in _HEADINGS.items() for flag in flags}
        sections: dict[str, list[tuple[str, str]]] = {heading: [] for heading in (_EVERYDAY, *_HEADINGS)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                sections[headings.get(parameter.opts[0], _EVERYDAY)].append(row)
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)
