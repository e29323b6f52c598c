"""The study document: typed, validated, versioned."""
