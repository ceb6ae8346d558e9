# Which penalty finds the few covariates that matter among many? The design is drawn once for each scenario, and only the
# noise is drawn again. Needs R with glmnet.
name: sparse-selection
replications: 100

data: { script: scripts/selection.R, signals: 5 }
grid:
  - { n: 100, p: 50, correlation: 0 }
  - { n: 100, p: 500, correlation: 0 }
  - { n: 100, p: 500, correlation: 0.7 }
  - { n: 250, p: 500, correlation: 0.7 }

methods:
  lasso: { script: scripts/selection.R, alpha: 1 }
  elastic-net: { script: scripts/selection.R, alpha: 0.5 }

profiles:
  quick: { replications: 3 }
