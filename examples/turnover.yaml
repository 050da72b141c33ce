# How hard should the optimiser lean against trading? Trades really cost 0.5% throughout.
name: turnover
settings:
  trading_cost: 0.005
sweep:
  turnover_penalty: {from: 0.0005, to: 0.008, steps: 5, scale: log}
  alpha_half_life: [off, 2, 6]
