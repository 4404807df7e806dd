"""Fits the shipped centres and ranges: `python -m datasets.classic`."""

import numpy as np

from datasets.classic.corpus import Part, rendered_pages
from docsort.classic.centres import fit
from docsort.classic.evidence import Evidence
from docsort.classic.method import SHIPPED_MODEL
from docsort.model_file import LANGUAGES, Model, Vectors, save_model
from docsort.types import Label, Page

PAGES_PER_LANGUAGE = 100


def vectors_of(label: Label) -> Vectors:
    pages = rendered_pages(Part.FIT, label, PAGES_PER_LANGUAGE)
    return np.array([Evidence.of(Page.from_pixels(page.pixels)).vector for page in pages])


if __name__ == "__main__":
    save_model(Model(fit({label: vectors_of(label) for label in LANGUAGES})), SHIPPED_MODEL)
    print(f"wrote {SHIPPED_MODEL}")
