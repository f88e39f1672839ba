format: 2
scheme: Western Australian workers compensation scheme
title: Recommended premium rates, overview summary
valuation_date: 2004-06-30
data_to: 2004-12-31
status: draft

source:
  title: Overview Summary of the Actuarial Report on the Recommended Premium Rates for 2005/06 for Western Australian Workers' Compensation Insurance
  authors: WorkCover Western Australia, 2005
  headlines:
    premium.forecast.claims: Forecast claims
    premium.forecast.loss_ratio: Target loss ratio
    premium.reform.premium_change: Effect of the reforms on premium
    premium.forecast.rate_change: Change in the average rate
  left_out:
    The change before the reforms: It is an input, because the summary prints neither wages nor last year's premium. The change after the reforms is built on it.
    Insurers' reserves, minimum premiums and the target loss ratio before discounting: The summary does not print what they are worked out from.

authors: [The Scheme Review project]
prepared_for: General circulation
reliances:
  - The data is as printed in the published summary, so much of it is rounded.
  - Nothing here is advice to the scheme, its insurers or its employers.

portfolios:
  insurers:
    name: Insurers

sections: [summary, introduction, glossary]
