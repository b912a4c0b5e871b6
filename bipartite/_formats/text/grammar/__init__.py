"""The one expression language: tokens, trees, and their values."""
