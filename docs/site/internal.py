"""A Griffe extension that keeps internal members of public classes out of the reference."""

import griffe


class HideInternalMembers(griffe.Extension):
    """Drops each member whose docstring starts with "Internal:"."""

    def on_class_members(self, *, cls: griffe.Class, **_: object) -> None:
        for name, member in list(cls.members.items()):
            if not member.is_alias and member.docstring and member.docstring.value.startswith("Internal:"):
                cls.del_member(name)
