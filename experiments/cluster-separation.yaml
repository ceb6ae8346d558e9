# How far apart must clusters be before they are found? The simulation of Balocchi, Deshpande, George and Jensen
# (2019), section 4: four clusters on a 20 x 20 lattice, with 12 observations of each region.
name: cluster-separation
replications: 20
data:
  generator: lattice-clusters
grid:
  separation: [0, 1, 2, 3, 4, 5]
methods:
  default: { model: spatial-clusters, trend: false }
  # The rest are the paper's methods, with its hyperparameters throughout.
  particles:
    model: spatial-clusters
    trend: false
    priors: paper
    smoothing: heuristic
    kicks: 0
    grid: { entropy: [1, 100] }
  kmeans: { model: spatial-clusters, trend: false, priors: paper, smoothing: heuristic, search: kmeans }
  spectral: { model: spatial-clusters, trend: false, priors: paper, smoothing: heuristic, search: spectral }
  one-cluster: { model: spatial-clusters, trend: false, priors: paper, smoothing: heuristic, search: one }
  singletons: { model: spatial-clusters, trend: false, priors: paper, smoothing: heuristic, search: singletons }
  tract-means: { model: spatial-clusters, trend: false, search: mle }
profiles:
  quick: { replications: 2 }
