"""Who catches it and who spreads it, and what a few doses gain there."""
