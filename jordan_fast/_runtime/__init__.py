"""This package holds what every job needs: errors, limits, time limits, progress and pools."""
