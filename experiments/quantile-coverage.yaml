# Do the composite quantile model's 95% intervals cover?
# See the targets beta_nonzero, spatial, temporal and interaction.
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
    grid: { intervals: [adjusted, posterior] }
profiles:
  quick: { replications: 2, data: { p: 4, per_cell: 100 } }
