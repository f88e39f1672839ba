"""The yearly round: start a review, roll it forward, and sign it off."""
