"""From whatever the user has, in memory or in a file, to one exact matrix."""
