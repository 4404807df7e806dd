"""Whether fitting helps: each page is judged by a model that was fitted without its file."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from docsort.auto.adapter import correct
from docsort.classic.centres import by_centres, by_ranges
from docsort.classic.method import SHIPPED_MODEL
from docsort.fitting.fit import Examples, Measured, fit_model
from docsort.model_file import LANGUAGES, Model, Rule, load_model
from docsort.types import DocsortError, Label, Method

FOLDS = 5


@dataclass(frozen=True)
class Comparison:
    """Of the `pages` that a method can judge, how many it gets right as shipped and as fitted."""

    method: Method
    pages: int
    before: int
    after: int


def cross_validate(examples: Examples, rule: Rule) -> list[Comparison]:
    """Empty when no label has two files. A file's pages stay together, since they resemble each other."""
    files = {page.path: label for label, page in examples}
    if max(Counter(files.values()).values(), default=0) < 2:
        return []
    # Dealing the files out label by label gives each fold its share of every label.
    fold_of = {path: number % FOLDS for number, path in enumerate(sorted(files, key=files.__getitem__))}
    shipped = load_model(SHIPPED_MODEL)
    marks: dict[Method, list[tuple[bool, bool]]] = {method: [] for method in Method}
    for fold in set(fold_of.values()):
        try:
            model = fit_model([(label, page) for label, page in examples if fold_of[page.path] != fold], rule)
        except DocsortError:  # The other folds hold nothing to fit.
            model = shipped
        for label, page in (example for example in examples if fold_of[example[1].path] == fold):
            before, after = (dict(_verdicts(page, label, each)) for each in (shipped, model))
            for method in before:
                marks[method].append((before[method], after[method]))
    return [
        Comparison(method, len(pairs), sum(was for was, _ in pairs), sum(now for _, now in pairs))
        for method, pairs in marks.items()
        if pairs
    ]


def _verdicts(page: Measured, label: Label, model: Model) -> Iterator[tuple[Method, bool]]:
    """Whether each method's best guess is right. Of classic, only the choice among its three languages is fitted."""
    if page.evidence:
        odds = correct(page.odds, page.evidence, model.auto)
        yield Method.AUTO, max(odds, key=odds.__getitem__) is label
    if page.vector is not None and label in LANGUAGES:
        classic = model.classic
        if classic.rule is Rule.RANGES:
            yield Method.CLASSIC, by_ranges(page.vector, classic.ranges) is label
        else:
            yield Method.CLASSIC, by_centres(page.vector, classic.centres, margin=0) is label
