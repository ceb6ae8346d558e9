# How many clinics does a cluster-randomised trial need, and what does ignoring the clinics cost? Needs R with lmerTest.
name: mixed-model-power
replications: 500

data: { script: scripts/mixed_model.R, patients: 15 }
grid:
  clinics: [8, 16, 32]
  icc: [0.02, 0.15]
  effect: [0, 0.2, 0.4, 0.6]
common: [effect]           # smooth power curves: the effects share their noise

methods:
  mixed: { script: scripts/mixed_model.R, analysis: mixed }
  clinic-means: { script: scripts/mixed_model.R, analysis: means }
  ignoring-clinics: { script: scripts/mixed_model.R, analysis: pooled }

profiles:
  quick: { replications: 10, grid: { clinics: [16], icc: [0.15], effect: [0, 0.6] } }
