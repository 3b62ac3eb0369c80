"""Grouped variable selection by VGPenCR. The program ``vgpencr`` does the computing."""

from typing import TYPE_CHECKING

from ._diagnostics import VgpencrError, VgpencrWarning
from ._jobs import cv, fit, infer
from ._program import program, use_program
from ._results import Assessment, Fit, Inference
from ._version import __version__

if TYPE_CHECKING:
    from ._estimators import VGPenCRClassifier, VGPenCRRegressor

__all__ = [
    "Assessment", "Fit", "Inference", "VGPenCRClassifier", "VGPenCRRegressor", "VgpencrError", "VgpencrWarning",
    "__version__", "cv", "fit", "infer", "program", "use_program",
]


def __getattr__(name: str) -> object:
    # Importing scikit-learn takes as long as a small fit.
    if name in ("VGPenCRClassifier", "VGPenCRRegressor"):
        from . import _estimators
        return getattr(_estimators, name)
    raise AttributeError(f"module 'vgpencr' has no attribute {name!r}")
