# Neighbouring columns are correlated, as in a first-order autoregression.
prepare <- function(params) {
  correlations <- params$correlation^abs(outer(seq_len(params$p), seq_len(params$p), "-"))
  design <- matrix(rnorm(params$n * params$p), params$n) %*% chol(correlations)
  signals <- round(seq(1, params$p, length.out = params$signals))
  list(design = design, beta = replace(numeric(params$p), signals, 0.7))
}

generate <- function(params, fixed) {
  list(
    data = drop(fixed$design %*% fixed$beta) + rnorm(params$n),
    truth = list(beta = fixed$beta, selected = fixed$beta != 0)
  )
}

fit <- function(data, params, fixed) {
  path <- glmnet::cv.glmnet(fixed$design, data, alpha = params$alpha, nfolds = 5)
  beta <- as.vector(coef(path, s = "lambda.1se"))[-1]
  list(beta = beta, selected = beta != 0, size = sum(beta != 0))
}
