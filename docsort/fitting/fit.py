"""Fits both methods to a user's labelled pages."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docsort import auto
from docsort.auto import evidence as auto_evidence
from docsort.auto.adapter import profile_of
from docsort.auto.search import sample_page
from docsort.classic import centres
from docsort.classic.evidence import Evidence
from docsort.classic.method import FEWEST_CELLS, SHIPPED_MODEL
from docsort.model_file import LANGUAGES, ClassicModel, Model, Rule, Vectors, load_model
from docsort.types import DocsortError, Floats, Label, Page


@dataclass(frozen=True, eq=False)
class Measured:
    """A page as the classic method (`vector`) and auto (`evidence`) see it; None where it has too little text.

    `odds` are auto's probabilities as shipped.
    """

    path: str
    page: int
    vector: Vectors | None
    evidence: auto_evidence.Evidence | None
    odds: dict[Label, float]

    @property
    def profile(self) -> Floats | None:
        return profile_of(self.evidence) if self.evidence else None


Examples = Sequence[tuple[Label, Measured]]


def measure(page: Page) -> Measured:
    evidence = Evidence.of(page)
    vector = evidence.vector if evidence.cell_count >= FEWEST_CELLS else None
    sample = sample_page(page)
    if sample is None or not sample.has_letters:
        return Measured(page.path, page.number, vector, None, {})
    sample = sample.widened()
    return Measured(page.path, page.number, vector, sample.evidence, sample.odds)


def classic_vectors(examples: Examples) -> dict[Label, Vectors]:
    """The (C, K, V) rows of each oriental language that has any."""
    rows = {
        language: [page.vector for label, page in examples if label is language and page.vector is not None]
        for language in LANGUAGES
    }
    return {language: np.array(found) for language, found in rows.items() if found}


def fit_model(examples: Examples, rule: Rule) -> Model:
    """Whatever the examples say nothing about stays as it is shipped."""
    vectors = classic_vectors(examples)
    profiled = [(label, page.profile) for label, page in examples if page.profile is not None]
    labels = [label for label, _ in profiled]
    can_adapt = len(set(labels)) > 1
    if not vectors and not can_adapt:
        raise DocsortError(
            "nothing to fit: give pages with text for at least two labels, "
            f"or Chinese, Japanese or Korean pages of at least {FEWEST_CELLS} characters"
        )
    adapter = auto.adapt([profile for _, profile in profiled], labels) if can_adapt else {}
    return Model(_classic(vectors, rule), {name: array.astype(np.float64) for name, array in adapter.items()})


def _classic(vectors: dict[Label, Vectors], rule: Rule) -> ClassicModel:
    # Four vectors are their own centres, so the shipped centres can stand in for a missing language's pages.
    return centres.fit({**load_model(SHIPPED_MODEL).classic.centres, **vectors}, rule)
