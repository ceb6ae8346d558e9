# A first spatial study: does searching for clusters beat k-means, and each region's own mean?
name: first-clusters
replications: 3
data:
  generator: lattice-clusters
grid:
  separation: [2, 3, 5]
methods:
  particles: { model: spatial-clusters, trend: false }
  kmeans: { model: spatial-clusters, trend: false, search: kmeans }
  tract-means: { model: spatial-clusters, trend: false, search: mle }
