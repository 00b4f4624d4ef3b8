"""The methods that list every roundtrip: the exact one, and the paper's."""
