format: 2
scheme: Made-up Manufacturing self-insurance scheme
valuation_date: 2026-06-30
status: draft
made_up: true

authors: [The Scheme Review project]
prepared_for: The board of a made-up employer
reliances:
  - Every claim, payment and wage is simulated, and describes no real employer or person.
  - We took the loss runs as they came, and did not audit them.

responses:
  employer.sufficiency: >-
    These tests lean mostly on past payments, which cannot see that case estimates are at their lowest since 2015.
    We give those estimates some weight. If they prove too low, the assets held beyond the provision would
    be needed.
  employer.back_test: >-
    Lump sums in 2025 were twice their usual amount. The latest back-test misses the other way, as one would expect
    with about 130 claims a year.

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
