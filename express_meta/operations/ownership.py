"""The families of schemas whose references `Model.remove` understands beyond their declarations."""

from express_meta.ifc.ownership import IFC_OWNERSHIP
from express_meta.model.editing.cascade.ownership import Ownership
from express_meta.step.ownership import STEP_OWNERSHIP


def families() -> list[Ownership]:
    return [STEP_OWNERSHIP, IFC_OWNERSHIP]
