# SIMULATED claims. The design and competitors of table 4 of Rohrbeck, Costain and Frigessi, "Bayesian Spatial Monotonic
# Multiple Regression". Their Norwegian insurance data are not public, so these results say nothing about Norway.
name: monotone-claims
keep: all
data:
  generator: monotone-claims
methods:
  average: { model: spatial-clusters, search: mle, trend: false }
  gvc: { model: varying-coefficients, priors: paper, family: binomial, iterations: 10000, burn_in: 1000 }
  independent: &independent
    model: monotone
    priors: paper
    family: binomial
    baseline: car
    baseline_start: -9
    bounds: [0, 6]
    domain: union
    p: -1
    eta: 2
    iterations: 1200000
    burn_in: 200000
    thin: 500
  tuned:
    <<: *independent
    omega: { tune: ego, repeats: 3, with: { iterations: 50000, burn_in: 25000, thin: 100 } }
profiles:
  quick:
    keep: small
    data: { years: 3, holdout_years: [1998] }
    methods:
      gvc: { iterations: 5000, thin: 10 }
      independent: &short { iterations: 15000, burn_in: 5000, thin: 50 }
      tuned:
        <<: *short
        omega: { folds: 2, repeats: 1, max_evaluations: 4, with: { iterations: 4000, burn_in: 2000, thin: 20 } }
  # A sixth of the work for each data set, so that there can be enough of them for Monte Carlo errors.
  replicated:
    replications: 10
    keep: small
    methods:
      independent: &sixth { iterations: 200000, burn_in: 40000, thin: 200 }
      tuned:
        <<: *sixth
        omega: { repeats: 1, with: { iterations: 25000, burn_in: 12500, thin: 50 } }
