# How aggregate reads the records. Each loss run lists the claims that were open, or moved, in its year.

files:
  loss_runs: ["loss_run_*.csv"]

columns_by_type:
  loss_runs:
    paid:
      Weekly: paid_weekly
      Medical: paid_medical
      Common law: paid_common_law
      Commutation: paid_commutation
      Death: paid_death
      Legal: paid_legal

statuses:
  Closed: closed
  Open: open

# One reserve covers a whole claim, so all payments are valued together.
payment_types:
  Weekly: total
  Medical: total
  Common law: total
  Commutation: total
  Death: total
  Legal: total

weekly: [Weekly]

lump_sums:
  Common law: common_law
  Commutation: commutation
  Death: death

reserves: lists
