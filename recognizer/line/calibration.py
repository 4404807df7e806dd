"""Turns the reader's confidences into the probabilities that are reported."""

from collections.abc import Sequence

from recognizer.types import Character

# Each confidence is raised to a power, which grows from 1 with the line's mean doubt. Both numbers were fitted by
# likelihood, on real handwriting, photographs and scans.
_POWER_SLOPE = 10
_MAX_POWER = 1.8


def calibrated(line: Sequence[Character]) -> list[Character]:
    """A line's characters, each with the probability that it is right.

    The networks are too sure of themselves on writing that is unlike their training, such as a new hand. Doubt
    about the line as a whole shows that, so the more there is of it, the more each confidence is lowered.
    """
    doubts = [1 - character.confidence for character in line if character.text != " "]
    power = min(1 + _POWER_SLOPE * sum(doubts) / max(len(doubts), 1), _MAX_POWER)
    return [Character(c.text, c.left, c.right, c.confidence**power) for c in line]
