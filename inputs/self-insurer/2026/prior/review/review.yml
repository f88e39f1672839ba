format: 2
scheme: Made-up Manufacturing self-insurance scheme
valuation_date: 2025-06-30
status: draft
made_up: true

authors: [The Scheme Review project]
prepared_for: The board of a made-up employer
reliances:
  - Every claim, payment and wage is simulated, and describes no real employer or person.
  - We took the loss runs as they came, and did not audit them.

reasons:
  economic.discount: A made-up yield above inflation, since prices do not change in this simulation.
  economic.inflation: Wages and prices do not change in this simulation.

portfolios:
  employer:
    name: Made-up Manufacturing
    claims:
      non_nil: Non-nil claims
      lost_time: Lost-time claims
      lump_sum: Lump-sum claims
    groups:
      total: All payments
