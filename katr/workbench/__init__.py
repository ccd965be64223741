"""The page that `katr serve` opens, and its server. Nothing here is public."""
