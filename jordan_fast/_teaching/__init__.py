"""The paper's steps as a person would take them, in exact arithmetic and with commentary."""
