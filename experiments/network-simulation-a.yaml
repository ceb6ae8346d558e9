# Does the full model do harm when the counts have one constant mean?
# Simulation A of Upton and Carvalho, "Modeling Urban Crime Occurrences via Network Regularized Regression", section 5.1,
# on an invented town.
name: network-simulation-a
replications: 200
data:
  generator: street-network
  design: constant
methods:
  mod1: &plain          # the intercept alone
    model: network-regression
    priors: paper
    hot_zones: false
    max_rank: 60
    slope_rank: 0
    intercept_rank: &by-loop { tune: grid, values: [1, 2, 5, 10, 20, 40, 60], score: loop }
  mod2: { <<: *plain, kernel: diffusion }
  mod3: { model: network-regression, priors: paper, hot_zones: false, max_rank: 60, rank: 1, lambda: 0 }
  mod4: { <<: *plain, slope_rank: 1 }
  mod5: { model: network-regression, priors: paper, hot_zones: false, max_rank: 60, rank: *by-loop }
  mod7: &zones          # the whole model
    model: network-regression
    priors: paper
    max_rank: 60
    lambda: { tune: grid, values: [0.1, 1], score: loop }
    lambda_zone: { tune: grid, values: [0.01, 0.1], score: loop }
  mod6: { <<: *zones, slope_rank: 0 }
profiles:
  quick: { replications: 2 }
