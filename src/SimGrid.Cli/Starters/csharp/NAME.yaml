# Does a sandwich standard error cover better than the usual one?
name: 'NAME'
seed: 1
replications: 1000
plugins: ['NAME/bin/Plugin.dll']

data:
  generator: linear        # 'simgrid describe linear' lists its parameters
  heteroscedastic: true
  slope: 2

grid:                      # every combination is a scenario
  n: [10, 50, 200]
  error: [normal, t3]

methods:                   # every method sees the same data sets
  ols: { model: ols }
  sandwich: { model: sandwich, level: 0.95 }

profiles:                  # for --profile quick
  quick: { replications: 20 }
