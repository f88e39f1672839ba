"""What can be odd about a record, and what is then done with it."""

from __future__ import annotations

LEFT_OUT = {
    "duplicate": "duplicates",
    "no_claim": "no such claim",
    "late": "after the valuation date",
    "early": "before the first year",
    "blank": "a needed value is blank",
    "claim_left_out": "the claim is left out",
    "replaced": "replaced on the same day",
    "ends_first": "dates out of order",
    "reserve": "read as reserves",
    "type_left_out": "the type is left out",
}
NOTED = {
    "duplicate_kept": "possible duplicates",
    "out_of_order": "dates out of order",
    "closed": "on a closed claim, so taken as nil",
    "no_premium": "premium blank, so taken as nil",
    "no_class": "no class",
    "placeholder": "a date like a placeholder",
    "reissued": "reissued after a reversal",
}

# In years. A date beyond these is taken for a placeholder, such as 1900-01-01 or 9999-12-31.
LONGEST_BEFORE_ACCIDENT = 5
LONGEST_POLICY = 20
LONGEST_PERIOD = 70

# The SQL carries a finding as a number, which is negative if the record is left out.
CODES = {
    **{name: -number for number, name in enumerate(LEFT_OUT, 1)},
    **{name: number for number, name in enumerate(NOTED, 1)},
}
WORDS = {
    **{CODES[name]: f"left out: {words}" for name, words in LEFT_OUT.items()},
    **{CODES[name]: f"used, of which: {words}" for name, words in NOTED.items()},
}

# The column of each file whose total must tie.
CONTROL_AMOUNTS = {
    "claims": "CAST(NULL AS DECIMAL(18, 6))",
    "payments": "amount",
    "case_estimates": "case_estimate",
    "policies": "wages",
}
