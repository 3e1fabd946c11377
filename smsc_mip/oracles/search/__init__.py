"""The tree-search oracle."""
