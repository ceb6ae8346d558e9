# Binomial responses in five regions in a row. Study 1 of table 3 of Rohrbeck, Costain and Frigessi, "Bayesian Spatial
# Monotonic Multiple Regression", on our reconstruction of its surfaces.
name: monotone-table3-chain
data:
  generator: monotone-network
  network: chain
methods:
  independent: &independent { model: monotone, priors: paper, family: binomial, eta: 2, bounds: [0, 3] }
  tuned:
    <<: *independent
    omega: { tune: ego, with: { iterations: 50000, burn_in: 25000, thin: 100 } }
    grid: { p: [1, -1] }
profiles:
  quick:
    methods:
      independent: { iterations: 60000 }
      tuned:
        iterations: 60000
        omega: { folds: 3, repeats: 1, max_evaluations: 5, with: { iterations: 15000, burn_in: 7500, thin: 50 } }
  # A tenth of the work for each data set, so that there can be enough of them for Monte Carlo errors.
  replicated:
    replications: 10
    methods:
      independent: { iterations: 300000 }
      tuned:
        iterations: 300000
        omega: { repeats: 1, with: { iterations: 25000, burn_in: 12500, thin: 50 } }
