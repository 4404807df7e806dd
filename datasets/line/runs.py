"""What a training run is told."""

from dataclasses import dataclass
from pathlib import Path

from datasets.training import Schedule


@dataclass(frozen=True)
class Run:
    """It goes on from the checkpoint; failing that from the model files in `start_from`, or from nothing."""

    checkpoint: Path
    start_from: Path | None
    out: Path
    cpu_minutes: float
    wall_minutes: float

    def schedule(self, matrix_rate: float, vector_rate: float, outer_layers: tuple[str, ...]) -> Schedule:
        return Schedule(
            self.cpu_minutes, self.wall_minutes, matrix_rate, vector_rate, outer_layers=outer_layers
        )
