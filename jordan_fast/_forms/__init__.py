"""What follows from a proved rational Jordan form: the other forms, and functions of A."""
