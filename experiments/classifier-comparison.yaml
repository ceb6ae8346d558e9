# How many rows do flexible classifiers need to beat logistic regression? Needs Python with scikit-learn.
name: classifier-comparison
replications: 100

data: { script: scripts/classifiers.py, features: 6 }
grid:
  n: [50, 200, 800]
  boundary: [linear, curved]

methods:
  logistic: { script: scripts/classifiers.py, classifier: logistic }
  forest: { script: scripts/classifiers.py, classifier: forest }
  neighbours: { script: scripts/classifiers.py, classifier: neighbours }

profiles:
  quick: { replications: 3, grid: { n: [200] } }
