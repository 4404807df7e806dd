"""python -m datasets.pen --handwriting FILE.npz --omniglot FILE.jsonl"""

import argparse
from pathlib import Path

import cv2
import numpy as np

from datasets.pen import examples
from datasets.pen.fitting import fit_knowledge, fit_lookalikes
from recognizer.strokes import knowledge
from recognizer.substrokes import lookalikes

SCRAWLED = 4000
RUN_TOGETHER = 800
PRINTED = 4000
FIRST_ROUND_STRIDE = 4


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit the stroke-order rules and the look-alike checks.")
    parser.add_argument("--handwriting", type=Path, required=True, help="arrays `images` and `labels`")
    parser.add_argument(
        "--omniglot", type=Path, required=True, help="an ink file of jamo, each with a `label`"
    )
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    rng = np.random.default_rng(0)

    drawn = [*examples.scrawled_examples(SCRAWLED, rng), *examples.omniglot_examples(arguments.omniglot)]
    for_ink = fit_knowledge(drawn)
    knowledge.save(for_ink, "ink")

    # An image's segments come in another order than a pen's, so only the zones carry over to the first round.
    for_images = knowledge.Knowledge([], for_ink.zones, for_ink.zone_letters)
    samples = examples.handwritten_samples(arguments.handwriting) + examples.printed_samples(PRINTED, rng)
    for stride in (FIRST_ROUND_STRIDE, 1):
        seen = list(examples.aligned_examples(samples[::stride], for_images))
        for_images = fit_knowledge(seen)
        print(f"{len(samples[::stride])} images gave {len(seen)} letters and {len(for_images.rules)} rules")
    knowledge.save(for_images, "image")

    joined = examples.scrawled_examples(RUN_TOGETHER, rng, lifting=False)
    lookalikes.save(fit_lookalikes([*drawn, *joined, *seen]))


if __name__ == "__main__":
    main()
