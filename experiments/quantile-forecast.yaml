# Do the spatiotemporal models' 95% intervals cover a period, or a region, of which they have seen no row?
# See the target prediction. With none, the held-out rows are of cells that were fitted.
name: quantile-forecast
replications: 100
data:
  generator: spatiotemporal
  periods: 4
grid:
  forecast: [none, period, region]
methods:
  st-wcqr: { model: composite-quantile }
  stmr: { model: spatiotemporal-mean }
profiles:
  quick: { replications: 2, data: { p: 4, per_cell: 50 } }
