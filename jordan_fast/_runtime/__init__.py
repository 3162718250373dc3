"""What every job needs: errors, limits on size, time and memory, progress, and pools."""
