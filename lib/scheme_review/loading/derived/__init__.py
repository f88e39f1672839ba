"""What users have, turned into what the valuation reads."""
