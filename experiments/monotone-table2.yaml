# Should neighbours be tied most at their low levels or their high ones? Table 2 of Rohrbeck, Costain and Frigessi,
# "Bayesian Spatial Monotonic Multiple Regression", on our reconstruction of its surfaces.
name: monotone-table2
data:
  generator: monotone-threshold
grid:
  sampling: [mostly-above, uniform, mostly-below]
methods:
  independent: &independent { model: monotone, priors: paper, eta: 2, bounds: [0, 2] }
  tuned: &tuned
    <<: *independent
    omega: { tune: ego, with: { iterations: 50000, burn_in: 25000, thin: 100 } }
    grid: { p: [1, 0.5, -1, 3] }
  tuned-q2:
    <<: *tuned
    q: 2
    grid: { p: [1] }
profiles:
  quick:
    methods:
      independent: { iterations: 40000 }
      tuned: &short
        iterations: 40000
        omega: { folds: 3, repeats: 1, max_evaluations: 5, with: { iterations: 8000, burn_in: 4000, thin: 20 } }
      tuned-q2: *short
  # A tenth of the work for each data set, so that there can be enough of them for Monte Carlo errors.
  replicated:
    replications: 10
    methods:
      independent: { iterations: 300000 }
      tuned: &tenth
        iterations: 300000
        omega: { repeats: 1, with: { iterations: 25000, burn_in: 12500, thin: 50 } }
      tuned-q2: *tenth
