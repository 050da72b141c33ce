# As much short as long, with little beta and no sector bet, against cash.
name: market-neutral
settings:
  benchmark: cash
  risk_free_rate: 0.02
  blend.value: 1
  min_invested: 0
  max_invested: 0
  max_short: 1
  max_active_weight: 0.04
  max_beta_active: 0.02
  max_sector_active: 0.03
  min_active_share: off
  min_tracking_error: off
  trading_cost: 0
  half_spread: spread
  borrow_cost: 0.005
sweep:
  max_tracking_error: [0.04, 0.06, 0.08]
