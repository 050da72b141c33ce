# Does the ranking survive noise in alpha, and the loss of a tenth of the universe?
name: seeds
settings:
  alpha_noise: 0.25
  drop_assets: 0.1
sweep:
  lambda: [0.5, 5]
  names:
    - {min_names: 30, max_names: 40}
    - {min_names: 50, max_names: 70}
seeds: 20
