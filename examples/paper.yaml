# The experiment of Roebers, Selvi and Vera (2019), beside the certified method.
# The defaults are the paper's settings. It runs on a generated market unless you give --data.
name: paper
sweep:
  method: [published, certified]
