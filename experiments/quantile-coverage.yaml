# Do the composite quantile model's 95% intervals cover? See the target beta_nonzero.
edition: 2
name: quantile-coverage
replications: 100
data:
  generator: spatiotemporal
  test_per_cell: 0
grid:
  error: [normal, t3, lognormal]
methods:
  st-wcqr:
    model: composite-quantile
    iterations: 700
    burn_in: 200
    grid: { intervals: [adjusted, posterior] }
profiles:
  quick: { replications: 2 }
