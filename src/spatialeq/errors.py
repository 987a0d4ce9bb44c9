"""The errors that a user can cause and mend. The command line prints them without a traceback."""

from os import PathLike


class SpatialeqError(Exception):
    """Base of every error that spatialeq raises on purpose."""


class ConfigError(SpatialeqError, ValueError):
    """A setting is unknown or out of range."""


class DataError(SpatialeqError, ValueError):
    """Data that read well cannot be used by a model. The message names the locations."""


class InputError(DataError):
    """A file cannot be read as what it should be."""

    def __init__(
        self, file: str | PathLike[str], problem: str, remedy: str, place: str = ""
    ) -> None:
        super().__init__(file, problem, remedy, place)
        self.file, self.problem, self.remedy, self.place = str(file), problem, remedy, place

    def __str__(self) -> str:
        where = f"{self.file}, {self.place}" if self.place else self.file
        return f"{where}: {self.problem}. {self.remedy}."


class ConvergenceError(SpatialeqError, RuntimeError):
    """A solver stopped short of its tolerance."""

    def __init__(self, what: str, residual: float, iterations: int, remedy: str = "") -> None:
        super().__init__(what, residual, iterations, remedy)
        self.what, self.residual, self.iterations, self.remedy = what, residual, iterations, remedy

    def __str__(self) -> str:
        return (
            f"{self.what} did not converge: residual {self.residual:.3g} "
            f"after {self.iterations} iterations. {self.remedy}"
        ).strip()
