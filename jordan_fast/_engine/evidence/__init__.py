"""A candidate gathers here the evidence that its proof will check."""
