"""What `docsort sort` is asked to do."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from docsort.batch.filing.folders import By
from docsort.batch.filing.placing import Action, Stamp
from docsort.types import Options


@dataclass(frozen=True)
class Sorting:
    source: Path
    destination: Path
    action: Action = Action.COPY
    by: By = "label"
    split: bool = False
    dry_run: bool = False
    options: Options = field(default_factory=Options)
    sidecars: bool = False
    labels: Path | None = None

    @property
    def settings(self) -> str:
        """Stands for everything that decides where a file goes. Manifests hold it, so its form must last."""
        options = self.options
        model = Stamp.of(options.model) if options.model else None
        choices = self.by, self.split, options.method, model, options.min_confidence, sorted(options.among)
        # Parts whose settings lack this mark may hold other pages' scans, so they are made again.
        marks = [*sorted(options.languages), *(["parts 2"] if self.split else [])]
        return hashlib.sha256(repr((*choices, *marks)).encode()).hexdigest()[:12]
