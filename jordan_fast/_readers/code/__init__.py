"""This package reads pasted code as statements, by one parser and a table for each system."""
