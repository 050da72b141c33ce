# What does the UCITS 5/10/40 rule cost a concentrated fund? The first point has only the cap of 10%.
name: ucits
settings:
  lambda: 25
  min_names: 16
  max_names: 30
  max_active_weight: off
  min_tracking_error: off
  max_weight: 0.1
  hard.max_weight: true
  hard.max_large_total: true
sweep:
  max_large_total: [off, 0.4]
