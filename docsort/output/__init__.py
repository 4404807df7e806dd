"""Results in the formats that users get."""
