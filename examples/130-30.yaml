# What does the right to short add, once borrowing is paid for? The first point is the long-only fund.
name: 130-30
settings:
  blend.value: 1
  trading_cost: 0
  half_spread: spread
sweep:
  mandate:
    - {}
    - {max_short: 0.3, max_short_weight: 0.02, borrow_cost: 0.01, max_names: 100}
  turnover_penalty: [0.001, 0.002]
