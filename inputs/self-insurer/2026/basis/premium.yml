# What to set aside for next year's accidents, as a share of wages. A self-insurer needs no profit.

wages:
  growth: [2%]

claims: {frequency_years: 5}

average_size:
  years: 5

expenses:
  administration: {value: 10%, reason: "The claims team, the licence fee and the bank guarantee."}

margin: 0%

sensitivities:
  claims_up: {label: Claim numbers +10%, claims: 10%}
  average_size_up: {label: Average claim size +20%, average_size: 20%}
  discount_up: {discount: 1%}
  discount_down: {discount: -1%}
