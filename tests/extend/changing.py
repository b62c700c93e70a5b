"""Variations on a type of component, for tests of what goes wrong."""

import thermosim


def changed_type(kind, **hooks):
    """Register a type again, with other hooks in its record."""
    record = type("Changed", (kind.record_type,), hooks)

    def build(self, builder):
        return [record(**vars(each)) for each in kind.build(self, builder)]

    members = {"record_type": record, "build": build, "__module__": kind.__module__}
    thermosim.register(type(kind.__name__, (kind,), members))
