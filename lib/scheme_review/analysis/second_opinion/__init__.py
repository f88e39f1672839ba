"""Standard methods that give a second opinion on the adopted estimate."""
