"""This package holds numbers as expression trees, and evaluates them in balls."""
