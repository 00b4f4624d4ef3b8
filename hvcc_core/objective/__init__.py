"""What a trip and a schedule are worth: the paper's terms, floors, ships and risk."""
