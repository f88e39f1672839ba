# The valuation basis. Numbers on the left are development periods, counted from 1.

conventions:  # As in the published report. The register gives the effect of each.
  averages: untrended

claims:
  all:  # By quarter. Each factor leads into its period.
    select:
      2-10:
        values: [1.6051, 1.0422, 1.0169, 1.0073, 1.0035, 1.002, 1.0018, 1.0015, 1.0013]
        reason: &published "As adopted in the published report, which gives no rule."
      11-19:
        values: [1.0012, 1.0011, 1.001, 1.0009, 1.0008, 1.0006, 1.0004, 1.0003, 1.0003]
        reason: *published
      20-29:
        values: [1.0003, 1.0003, 1.0003, 1.0003, 1.0003, 1.0002, 1.0002, 1.0002, 1.0002, 1.0005]
        reason: *published
      30+: {value: 1, reason: No claims are expected this late.}
  lost_time:
    select:
      2-7:
        values: [1.31, 1.018, 1.0045, 1.001, 1.0005, 1.0001]
        reason: *published
      8+: {value: 1, reason: No claims are expected this late.}
  lump_sum:
    select:
      2-7:
        values: [9, 2.4, 1.4, 1.17, 1.05, 1.02]
        reason: *published
      8: {value: 1.012, reason: The part of the published tail of 1.0386 that year 8 takes.}
    tail: {factor: 1.026285, reason: The rest of the published tail of 1.0386.}
    utilisation:
      of: all
      rates: {1: 14.2%, 2: 14.6%, 3: 13.5%}
      reason: Too few lump sums have been paid in these years for a chain ladder.

superimposed_inflation: added

groups:
  weekly:
    ppci:
      claims: lost_time
      superimposed: 4.5%
      select:
        1-8:
          values: [6800, 6750, 2150, 1000, 400, 140, 46, 35]
          reason: *published
      tail: {after: 8, total: 48, decay: 0.52, reason: *published}
  medical:
    ppci:
      superimposed: 4.5%
      select:
        1-8:
          values: [3375, 2850, 750, 380, 200, 80, 12, 8]
          reason: *published
      tail: {after: 8, total: 8, decay: 0.52, reason: *published}
      overrides:
        - accident_year: 2016
          development: 7
          value: 57
          reason: The published projection departs from its selection in this cell.
  rehabilitation:
    ppci:
      superimposed: 4.5%
      select:
        1-8:
          values: [1060, 1170, 294, 80, 27, 9, 4, 3]
          reason: *published
      tail: {after: 8, total: 4, decay: 0.52, reason: *published}
  lump_sum:
    ppcs:
      claims: lump_sum
      superimposed: 4.5%
      select:
        1-5:
          values: [48000, 90000, 130000, 150000, 186400]
          reason: *published
        6+: {value: 190000, reason: *published}
      settled:
        select:
          1-8:
            values: [0.0152, 0.1898, 0.2942, 0.2372, 0.1421, 0.0493, 0.0304, 0.0114]
            reason: *published
        tail: {after: 8, total: 0.0305, decay: 0.647, reason: *published}
      paid:
        select:
          1-8:
            values: [0.005, 0.11, 0.265, 0.26, 0.185, 0.09, 0.035, 0.015]
            reason: *published
        tail: {after: 8, total: 0.035, decay: 0.647, reason: *published}
  legal:
    ppci:
      superimposed: 4.5%
      select:
        1-8:
          values: [413, 1350, 1889, 1650, 1175, 500, 180, 75]
          reason: *published
      tail: {after: 8, total: 137, decay: 0.713, reason: *published}
  recoveries:
    ppci:
      superimposed: 4.5%
      select:
        1-8:
          values: [-40, -200, -400, -350, -330, -145, -77, -48]
          reason: *published
      tail: {after: 8, total: -82, decay: 0.54, reason: *published}
      overrides:
        - accident_year: 2017
          development: 6
          value: -252
          reason: The published projection departs from its selection in this cell.

older_years:
  amount: 10000000
  reason: No triangles are published before 2014, so this is the published discounted estimate.

# The published report does not print these settings. They were fitted to its results.
inferred:
  superimposed_inflation: The published projections grow at 7.25% a year, the sum of the two rates.
  claims.lump_sum.select.8: From the published ultimate count for 2014.
  groups.weekly.ppci.tail.decay: Fitted to the published tail payments.
  groups.medical.ppci.tail.decay: Fitted to the published tail payments.
  groups.rehabilitation.ppci.tail.decay: Fitted to the published tail payments.
  groups.legal.ppci.tail.decay: Fitted to the published tail payments.
  groups.recoveries.ppci.tail.decay: Fitted to the published tail payments.
  groups.lump_sum.ppcs.settled.tail.decay: Fitted to the published tail payments.
  groups.lump_sum.ppcs.paid: From the published projection of lump sums.
  groups.medical.ppci.overrides: From the published projection.
  groups.recoveries.ppci.overrides: From the published projection.
