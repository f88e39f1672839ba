"""What the report says: results to findings and sentences, as pure functions."""
