# Do predictions cover when cells have few rows, and are the quantiles' as good as the mean's under normal errors?
# See the target prediction.
name: quantile-small-cells
replications: 50
data:
  generator: spatiotemporal
  p: 2
  sparsity: sparse
  periods: 4
  test_per_cell: 20
grid:
  per_cell: [1, 2, 10]
methods:
  st-wcqr: { model: composite-quantile }
  stmr: { model: spatiotemporal-mean }
profiles:
  quick: { replications: 2 }
