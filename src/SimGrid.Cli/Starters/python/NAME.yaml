# Does a sandwich standard error cover better than the usual one?
name: 'NAME'
seed: 1
replications: 1000

data:
  script: 'NAME.py'
  # The other keys here and under grid are the params of generate().
  slope: 2

grid:                      # every combination is a scenario
  n: [10, 50, 200]
  error: [normal, t3]

methods:                   # every method sees the same data sets
  ols: { model: ols }
  sandwich:
    script: 'NAME.py'
    level: 0.95            # the params of fit()

profiles:                  # for --profile quick
  quick: { replications: 20 }
