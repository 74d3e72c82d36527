"""Finds the faults of a schema that loading it does not need to look for."""

from express_meta.checker.running import check_schemas

__all__ = ["check_schemas"]
