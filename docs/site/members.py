"""A Griffe extension that presents the members of classes as a user of the library sees them."""

import griffe


class PublicMembers(griffe.Extension):
    """Drops each member whose docstring starts with "Internal:", and shows `@lazy` methods as properties."""

    def on_class_members(self, *, cls: griffe.Class, **_: object) -> None:
        for name, member in list(cls.members.items()):
            if member.is_alias:
                continue
            if member.docstring and member.docstring.value.startswith("Internal:"):
                cls.del_member(name)
            elif member.is_function and any(str(each.value) == "lazy" for each in member.decorators):
                attribute = griffe.Attribute(
                    name, lineno=member.lineno, annotation=member.returns, docstring=member.docstring
                )
                attribute.labels.add("property")
                cls.set_member(name, attribute)

    def on_class(self, *, cls: griffe.Class, **_: object) -> None:
        """Give an override with no docstring that of its base, as `help()` does."""
        for base in cls.mro():
            for name in cls.members.keys() & base.members.keys() - {"__init__"}:
                own, inherited = cls.members[name], base.members[name]
                if not own.is_alias and not inherited.is_alias:
                    own.docstring = own.docstring or inherited.docstring
