"""GlobalIds: 128 bits as 22 digits of IFC's own base 64."""

import re
import string
from typing import TYPE_CHECKING, Any, Unpack

from express_meta.binding.display import describe
from express_meta.diagnostics import InvalidValueError, UnknownNameError, file_codes
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.ifc.opening import inquire
from express_meta.traversal.navigation import stored

if TYPE_CHECKING:
    from uuid import UUID

_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_$"
_GUID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")  # The first digit holds only two bits.


def new_guid() -> str:
    """Return a new GlobalId of 22 characters, made from a random UUID."""
    from uuid import uuid4

    return guid_from_uuid(uuid4())


def guid_from_uuid(uuid: "UUID | str") -> str:
    """Convert a UUID to a GlobalId.

    Args:
        uuid: A `uuid.UUID`, or its text.

    Returns:
        The 22 characters.

    Raises:
        InvalidValueError: It is no UUID.

    Examples:
        >>> ifc.guid_from_uuid("ffffffff-ffff-ffff-ffff-ffffffffffff")
        '3$$$$$$$$$$$$$$$$$$$$$'
    """
    from uuid import UUID

    try:
        bits = UUID(str(uuid)).int
    except ValueError:
        message = f"expected a UUID of 32 hexadecimal digits, found {describe(uuid)}"
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message)) from None
    return "".join([_DIGITS[bits >> shift & 63] for shift in range(126, -1, -6)])


def guid_to_uuid(guid: str) -> "UUID":
    """Convert a GlobalId to a UUID.

    Args:
        guid: The 22 characters.

    Returns:
        A `uuid.UUID`.

    Raises:
        InvalidValueError: It is malformed.

    Examples:
        >>> ifc.guid_to_uuid("0000000000000000000010")
        UUID('00000000-0000-0000-0000-000000000040')
    """
    from uuid import UUID

    if not _is_guid(guid):
        message = f"expected 22 of 0-9, A-Z, a-z, _ and $, the first from 0 to 3, found {describe(guid)}"
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message))
    return UUID(int=sum(_DIGITS.index(digit) << 6 * at for at, digit in enumerate(reversed(guid))))


def by_guid(source: Source, guid: "str | UUID", **reading: Unpack[ReadOptions]) -> Any:
    """The instance with a GlobalId. The first call indexes the model, and edits keep the index up to date.

    Args:
        source: A model, or a file to read.
        guid: The GlobalId as the file spells it, or a `uuid.UUID`.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        The instance. If several have this GlobalId, the first, with a warning.

    Raises:
        UnknownNameError: None has it.
    """
    inquiry = inquire(source, reading)
    guid = guid if isinstance(guid, str) else guid_from_uuid(guid)
    found = inquiry.model._population.with_text(inquiry.model.registry.entities["IfcRoot"], "GlobalId", guid)
    if not found:
        message = f"no instance has the GlobalId {guid!r}"
        raise UnknownNameError(file_codes.UNKNOWN_NAME(message, file=inquiry.model.file))
    if len(found) > 1:
        inquiry.assume(found[0], f"{len(found)} instances have the GlobalId {guid!r}; this one was taken")
    inquiry.finish()
    return found[0]


def malformed_guids(source: Source, **reading: Unpack[ReadOptions]) -> list[Any]:
    """Find the instances whose GlobalId is missing or stands for no UUID. `validate` finds repeated ones.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`.

    Returns:
        The instances, in file order.
    """
    return [x for x in inquire(source, reading).all("IfcRoot") if not _is_guid(stored(x, "GlobalId"))]


def _is_guid(value: Any) -> bool:
    return isinstance(value, str) and _GUID.fullmatch(value) is not None
