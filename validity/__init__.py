"""Validity indices: how good a clustering is."""

__all__: list[str] = []
