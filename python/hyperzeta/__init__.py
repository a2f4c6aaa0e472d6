"""Zeta functions of hypersurfaces over finite fields, and L-functions of character sums, by Dwork cohomology.

>>> affine("y^2 = x^3 + x + 1", 5).numerator
(1, 3, 5)
"""

from ._answers import Factor, FrobeniusMatrix, LFunction, Polytope, ZetaFunction
from ._bulk import Jobs, Record, Tally, batch, dirichlet, euler_factors, normalized_traces, read, sweep
from ._errors import HypothesisError, InputError, InputWarning, InternalError, LimitError, OutputError, ZetaError
from ._native import VERSION
from ._operators import Operator, picard_fuchs
from ._options import Arguments, Options
from ._single import affine, char_sum, exp_sum, frobenius_matrices, polytope, projective, toric

__version__ = VERSION

__all__ = [
    "Arguments",
    "Factor",
    "FrobeniusMatrix",
    "HypothesisError",
    "InputError",
    "InputWarning",
    "InternalError",
    "Jobs",
    "LFunction",
    "LimitError",
    "Operator",
    "Options",
    "OutputError",
    "Polytope",
    "Record",
    "Tally",
    "ZetaError",
    "ZetaFunction",
    "affine",
    "batch",
    "char_sum",
    "dirichlet",
    "euler_factors",
    "exp_sum",
    "frobenius_matrices",
    "normalized_traces",
    "picard_fuchs",
    "polytope",
    "projective",
    "read",
    "sweep",
    "toric",
]
