"""Fills a company's own copy of the template, keeping its formatting and extra sheets."""
