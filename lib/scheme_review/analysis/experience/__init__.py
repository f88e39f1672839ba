"""What has happened: statistics of claims, claimants, wages and what is held."""
