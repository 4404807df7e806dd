"""Cut labelled syllables into jamo, and keep the typical ones as the graph engine's references."""

import argparse
from pathlib import Path

import cv2

from datasets.graph import examples, variants
from recognizer.graph import references

HANDWRITING_EVERY = 4
FIRST_ROUND_EVERY = 4


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m datasets.graph", description=__doc__)
    parser.add_argument("--handwriting", type=Path, help="an npz file of `images` and `labels`")
    parser.add_argument("--output", type=Path, default=references.REFERENCES)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)

    labelled = list(examples.printed())
    if arguments.handwriting:
        labelled += examples.handwritten(arguments.handwriting, HANDWRITING_EVERY)
    drawn = list(variants.drawn())
    found = variants.references_from(drawn)
    # The drawn letters cut well enough to give better references, which then cut everything.
    for batch in labelled[::FIRST_ROUND_EVERY], labelled:
        cuttings = [cutting for example in batch for cutting in variants.aligned(example, found)]
        found = variants.references_from(drawn + cuttings)
    references.save(found, arguments.output)
    print(f"{sum(len(bank.variants) for bank in found.banks)} variants from {len(labelled)} images")


if __name__ == "__main__":
    main()
