# How well do least-squares intervals cover when the errors are not normal?
name: 'NAME'
seed: 1
replications: 1000

data:
  generator: linear        # 'simgrid describe linear' lists its parameters
  slope: 2

grid:                      # every combination is a scenario
  n: [10, 50, 200]
  error: [normal, t3]

methods:                   # every method sees the same data sets
  ols: { model: ols }

profiles:                  # for --profile quick
  quick: { replications: 20 }
