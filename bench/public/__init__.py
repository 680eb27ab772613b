"""The figures on public data that the README and docs/accuracy.md give."""
