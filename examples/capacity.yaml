# How large can the fund grow? Net return against fund_size, as market impact eats the alpha.
name: capacity
settings:
  blend.value: 1
  trading_cost: 0
  half_spread: spread
  impact: 0.5
  min_tracking_error: off
sweep:
  fund_size: {from: 1e7, to: 1e11, steps: 5, scale: log}
