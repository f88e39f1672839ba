claims:
  all:
    select:
      1+: {average: all}
  lost_time:
    select:
      1+: {average: all}

groups:
  weekly:
    ppci:
      claims: lost_time
      select:
        0+: {average: all}
  medical:
    chain_ladder:
      select:
        1+: {average: all}
