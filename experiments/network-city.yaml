# One SIMULATED city the size of Boston in Upton and Carvalho, "Modeling Urban Crime Occurrences via Network Regularized
# Regression", section 5.2: 15,078 street segments, reduced to the 12,763 residential ones.
name: network-city
data:
  generator: street-network
  segments: 12763
  non_residential: 2315
  population: true
methods:
  em: &em
    model: network-regression
    priors: paper
    max_rank: 200
    lambda: { tune: grid, values: [0.1, 1], score: loop }
    lambda_zone: { tune: grid, values: [0.01, 0.1], score: loop }
  gibbs:
    <<: *em
    inference: gibbs
    lambda: { tune: grid, values: [0.1, 1], score: loop, with: { inference: em } }
profiles:
  quick:
    methods:
      em: &small { max_rank: 20, lambda: { values: [1] }, lambda_zone: { values: [0.1] } }
      gibbs: { <<: *small, chains: 2, iterations: 500, thin: 2 }
