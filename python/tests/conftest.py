import os
import subprocess
from collections.abc import Callable

import pytest


@pytest.fixture
def command() -> Callable[..., str]:
    """Runs the binary that the variable ZETA names, and gives its output."""

    def run(*words: object) -> str:
        line = [os.environ.get("ZETA", "zeta"), *map(str, words)]
        return subprocess.run(line, check=True, capture_output=True, text=True).stdout

    return run
