# Part of what `simulate --claims 3000` and `aggregate` give. The continuance notebook opens this by
# default, because it needs dated payments and no example has them.

format: 2
scheme: Made-up sample scheme
valuation_date: 2024-06-30
made_up: true

portfolios:
  insurers:
    name: Insurers
    claims:
      lost_time: Lost-time claims
    groups:
      weekly: Weekly benefits
      medical: Medical
