"""The page on which a challenge is played."""
