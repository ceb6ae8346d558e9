# Extrapolating into the covariate spaces of neighbours. Study 2 of table 3 of Rohrbeck, Costain and Frigessi,
# "Bayesian Spatial Monotonic Multiple Regression", on our reconstruction of its network and surfaces.
name: monotone-table3-hub
data:
  generator: monotone-network
  network: hub
methods:
  independent: &independent { model: monotone, priors: paper, family: binomial, eta: 2, bounds: [0, 3] }
  tuned:
    <<: *independent
    omega: { tune: ego, with: { iterations: 50000, burn_in: 25000, thin: 100 } }
    grid: { domain: [intersection, union] }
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
