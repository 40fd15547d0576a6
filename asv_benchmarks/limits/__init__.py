"""The check of the limits in docs/errors-and-limits.md."""
