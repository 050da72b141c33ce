# How far ahead should a large fund plan? A longer horizon trades more readily, and on the signals that last.
name: horizon
settings:
  blend.value: 1
  persistence.alpha: auto
  persistence.value: auto
  min_tracking_error: off
  turnover_penalty: 0
  trading_cost: 0
  half_spread: spread
  impact: 0.5
  fund_size: 2e9
sweep:
  horizon: [1, 2, 4, 8]
