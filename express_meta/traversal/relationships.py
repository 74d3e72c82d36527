"""How a family of schemas says which instances belong to others, although the references point back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from express_meta.binding.instance import Instance
from express_meta.model.model import Model


@dataclass(frozen=True)
class Relationships:
    """Tables for `extract`, each a string of names with spaces between. A name that a schema lacks is unused.

    The link `entity.attribute` means the instances of that entity which refer to a kept one through that
    attribute, and `target:entity.attribute` only where the kept one is of `target`. With `entity*`, each
    subtype declares the attribute for itself. If the attribute is an aggregate, it is cut down to what is
    kept, unless "!" follows. A path is an entity and the attributes to follow from it, joined by dots.
    """

    parts: str = ""
    """Links. What was chosen comes with its parts, and they with theirs."""
    descriptions: str = ""
    """Links. All that is kept comes with what describes it or says where it is, but not with their parts."""
    holders: str = ""
    """Links. Geometry that was chosen needs one holder, and so on up to a product. The first serves."""
    held_with: str = ""
    """Paths from a holder to further instances that need one."""
    conditions: str = ""
    """Paths. These tie a thing to its neighbours or its assembly, so they come only if the end is kept."""
    indirect_conditions: str = ""
    """Paths whose end is a condition for the instance at their first step."""
    subjects: str = ""
    """Entities. What refers to a part of these kinds comes with it, even if no link says so..."""
    independent: str = ""
    """...unless it would bring in an instance of one of these entities."""
    root: str = ""
    """The entity of which a file has one instance, which comes with any instance of `rooted`."""
    rooted: str = ""
    libraries: str = ""
    """Entities whose instances, like those of `rooted`, belong to a file's only root, used or not."""
    further_descriptions: Callable[[Model], Iterable[str]] | None = None
    """Gives links that depend on the model."""
    further_held: Callable[[Iterable[Instance]], Iterable[Instance]] | None = None
    """Gives those of the kept instances that need a holder although they were not chosen."""
