# Does a region with few observations gain from its neighbour? Table 1 of Rohrbeck, Costain and Frigessi, "Bayesian
# Spatial Monotonic Multiple Regression", on our reconstructions of its five pairs of surfaces.
name: monotone-table1
data:
  generator: monotone-pair
grid:
  shape: [smooth-same, steps-same, smooth-similar, jump-similar, different]
methods:
  independent: &independent
    model: monotone
    priors: paper
    baseline: car
    bounds: [0, 2]
    grid: { eta: [2, 10, 1000] }
  tuned:
    <<: *independent
    omega: { tune: ego, with: { iterations: 50000, burn_in: 25000, thin: 100 } }
  gvc: { model: varying-coefficients, priors: paper }
profiles:
  quick:
    methods:
      independent: &short { iterations: 60000, grid: { eta: [10] } }
      tuned:
        <<: *short
        omega: { folds: 3, repeats: 1, max_evaluations: 6, with: { iterations: 20000, burn_in: 10000, thin: 50 } }
      gvc: { iterations: 10000 }
  # A tenth of the work for each data set, so that there can be enough of them for Monte Carlo errors.
  replicated:
    replications: 10
    methods:
      independent: &tenth { iterations: 300000, grid: { eta: [10] } }
      tuned:
        <<: *tenth
        omega: { repeats: 1, with: { iterations: 25000, burn_in: 12500, thin: 50 } }
