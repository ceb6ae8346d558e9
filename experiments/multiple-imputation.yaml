# Does multiple imputation mend a slope whose covariate is missing? Needs R with mice.
name: multiple-imputation
replications: 300

data: { script: scripts/imputation.R, n: 200 }
grid:
  mechanism:                         # the log odds of being missing, for each SD of these
    MCAR: { outcome: 0, itself: 0 }
    MAR: { outcome: 1.5, itself: 0 }
    MNAR: { outcome: 0, itself: 1.5 }
  missing: [0.2, 0.5]

methods:
  analyses: { script: scripts/imputation.R, imputations: 5 }    # one call gives three methods

profiles:
  quick: { replications: 5, grid: { missing: [0.5] } }
