# When does a parametric survival model beat Cox's, and when does it mislead? Needs R with survival.
name: survival-models
replications: 1000

data: { script: scripts/survival.R, n: 150 }
grid:
  shape: [0.6, 1, 2]         # of the Weibull hazard; 1 is exponential
  hazard_ratio: [1, 0.6]

methods:
  cox: { script: scripts/survival.R, baseline: free }
  weibull: { script: scripts/survival.R, baseline: weibull }
  exponential: { script: scripts/survival.R, baseline: exponential }

profiles:
  quick: { replications: 20 }
