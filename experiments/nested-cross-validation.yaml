# How well can diabetes be predicted from seven measurements of 532 women? Each method is tuned within each outer fold, and is
# scored on the rows that it has not seen. The data are the Pima tables of R's package MASS, from the US National Institute of
# Diabetes and Digestive and Kidney Diseases. Needs R with glmnet.
name: nested-cross-validation
outer: { folds: 5, repeats: 4 }

data: { script: scripts/diabetes.R, response: type }

methods:
  lasso:
    script: scripts/diabetes.R
    alpha: 1
    lambda: &path
      { tune: grid, values: [0.3, 0.2, 0.1, 0.07, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001, 0], path: true, score: log_loss }
  sparser:
    script: scripts/diabetes.R
    alpha: 1
    lambda: { <<: *path, rule: one_se, simpler: high }
  elastic:
    script: scripts/diabetes.R
    alpha: { tune: ego, lower: 0, upper: 1, score: log_loss, folds: 5, repeats: 1, max_evaluations: 15 }
    lambda: { tune: ego, lower: 0.0001, upper: 1, scale: log }

profiles:
  quick: { outer: { folds: 2, repeats: 1 } }
