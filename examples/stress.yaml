# Would the choice hold with higher costs, a late signal, a worse risk model, fewer stocks or other years?
name: stress
sweep:
  lambda: [5, 25]
  turnover_penalty: [0.001, 0.005]
seeds: 10
stress: standard
