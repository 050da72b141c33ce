# state.db and summary.csv come from this study, on `portfolio generate --assets 40 --periods 4`. Never regenerate them.
settings: {min_names: 8, max_names: 12, max_active_weight: 0.15, min_active_share: 0.4, alpha_noise: 0.2, iterations: 50}
sweep:
  method: [certified, published]
seeds: 2
