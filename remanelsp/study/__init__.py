"""Comparisons of the methods: on one problem, and on the thesis's random study."""
