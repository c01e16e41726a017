"""The release, which every export carries."""

__version__ = "0.1.0"
