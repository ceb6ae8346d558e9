# A tuned lasso study on two workers, by SimGrid or by cv.glmnet under future.apply. Prints its mean error and its seconds.
arguments <- commandArgs(trailingOnly = TRUE)
replications <- as.integer(arguments[3L])
beta <- c(1, -1, 0.5, numeric(47L))
lambdas <- exp(seq(0, -5, length.out = 100L))

generate <- function() {
  x <- matrix(rnorm(200L * 50L), 200L)
  list(data = list(x = x, y = drop(x %*% beta) + rnorm(200L)), truth = list(beta = beta))
}

lasso <- function(data, holdout, lambda) {
  model <- glmnet::glmnet(data$x, data$y, lambda = lambda)
  if (is.null(holdout)) list(beta = as.vector(model$beta)) else list(prediction = predict(model, holdout$x))
}

by_simgrid <- function() {
  methods <- list(lasso = list(fit = lasso, lambda = list(tune = "grid", values = lambdas, path = TRUE)))
  study <- simgrid::run_study(generate, methods, replications = replications, out = arguments[2L], workers = 2L, progress = FALSE)
  summary(study, target = "beta", metric = "mse")$value[1L]
}

by_future <- function() {
  future::plan(future::multisession, workers = 2L)
  one <- function(replication) {
    data <- generate()$data
    mean((coef(glmnet::cv.glmnet(data$x, data$y, lambda = lambdas), s = "lambda.min")[-1L] - beta)^2)
  }
  mean(future.apply::future_sapply(seq_len(replications), one, future.seed = TRUE))
}

seconds <- system.time(error <- if (arguments[1L] == "simgrid") by_simgrid() else by_future())[["elapsed"]]
writeLines(format(c(error, seconds), scientific = FALSE))
