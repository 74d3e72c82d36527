"""Turns syntax trees into the dictionary's records, resolving every name."""
