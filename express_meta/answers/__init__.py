"""What the readers of `express_meta.step` and `express_meta.ifc` share: results, units and matrices."""

from express_meta.answers.matrices import Matrix
from express_meta.answers.results import Result, Results
from express_meta.answers.units import Measure, Unit

__all__ = ["Matrix", "Measure", "Result", "Results", "Unit"]
