"""Solves many problems: a filled template for each, and a summary of them all."""
