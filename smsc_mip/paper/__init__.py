"""The paper's two experiments: five algorithms at twenty values of β, beside the exact curve."""

from smsc_mip.paper.experiment import Experiment, digest
from smsc_mip.paper.figure import save_figure

__all__ = ["Experiment", "digest", "save_figure"]
