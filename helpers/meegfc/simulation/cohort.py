"""Groups of simulated subjects."""

from collections.abc import Iterator
from typing import Any

from meegfc.core.cache import code_digest
from meegfc.core.errors import InputError
from meegfc.simulation.subject import Subject, simulate_subject


class Cohort:
    """Subjects that are simulated when they are asked for, so only one need be in memory.

    `options` are those of `simulate_subject`. A subject is the same in a cohort of any size.
    """

    def __init__(self, n_subjects: int, seed: int = 0, **options: Any) -> None:
        if n_subjects < 1:
            raise InputError(f"A cohort needs at least one subject, not {n_subjects}.")
        self.n_subjects, self.seed, self.options = n_subjects, seed, options

    def __len__(self) -> int:
        return self.n_subjects

    def __getitem__(self, index: int) -> Subject:
        return simulate_subject((self.seed, range(self.n_subjects)[index]), **self.options)

    def __iter__(self) -> Iterator[Subject]:
        return (self[index] for index in range(self.n_subjects))

    @property
    def is_light(self) -> bool:
        """Whether a laptop can hold several subjects at once, as it can at the book's scale."""
        return bool(self.options.get("duration", 300) * self.options.get("sfreq", 250) <= 40_000)

    def key(self, index: int) -> object:
        """Everything that one subject depends on, for caching what is computed from it."""
        return code_digest("head", "simulation"), self.seed, index, self.options
