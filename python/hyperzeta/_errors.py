"""The exceptions: one for each exit status of the command line, and one for files of records."""


class ZetaError(Exception):
    """Why there is no answer."""


class InternalError(ZetaError, RuntimeError):
    """A self-check failed, or there was another internal fault."""


class InputError(ZetaError, ValueError):
    """The input cannot be read, is ambiguous, or means nothing."""


class HypothesisError(ZetaError):
    """The input is outside the hypotheses of the method, as a degenerate polynomial can be."""


class LimitError(ZetaError):
    """The input is past a limit of size, time or memory."""


class OutputError(ZetaError, OSError):
    """A file of records cannot be written, is in use, or belongs to another run."""


class InputWarning(UserWarning):
    """Something was assumed in reading the input."""


def from_status(status: int, message: str) -> ZetaError:
    kinds: dict[int, type[ZetaError]] = {2: InputError, 3: HypothesisError, 4: LimitError}
    return kinds.get(status, InternalError)(message)
