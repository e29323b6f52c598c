"""Files coming in: networks and case counts, each with a preview of how it was read."""
