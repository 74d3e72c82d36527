"""The version of this package."""

__version__ = "0.1.0"
"""The version of express-meta, such as "0.1.0"."""
