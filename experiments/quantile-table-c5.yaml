# Table C5 of the supplement to "Bayesian Spatiotemporal Modeling for the Inpatient Hospital Costs of Alcohol-related
# Disorders", on our reconstruction of its design.
name: quantile-table-c5
replications: 20
data:
  generator: spatiotemporal
  p: 8
  sparsity: sparse
grid:
  example: [1, 2, 3]
  error: [normal, t3, cauchy, lognormal, chi-square, gamma]
methods:
  stqr: &stqr { model: composite-quantile, priors: paper, levels: 1, intervals: posterior }
  stqr-neelon: { <<: *stqr, varying_slopes: false, shrinkage: normal }
  stmr: { model: spatiotemporal-mean, priors: paper }
  st-wcqr: { model: composite-quantile, priors: paper, intervals: posterior, grid: { levels: [3, 5, 9] } }
profiles:
  quick:
    replications: 2
    data: { per_cell: 100 }
    grid: { example: [2], error: [normal, cauchy] }
    methods: { stqr: &short { iterations: 1000 }, stqr-neelon: *short, stmr: *short, st-wcqr: *short }
