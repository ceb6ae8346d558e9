generate <- function() {
  women <- rbind(MASS::Pima.tr, MASS::Pima.te)
  rownames(women) <- NULL
  women
}

fit <- function(data, holdout, alpha, lambda) {
  model <- glmnet::glmnet(as.matrix(data[names(holdout)]), data$type, "binomial", alpha = alpha, lambda = lambda)
  list(prediction = predict(model, as.matrix(holdout), s = lambda, type = "response"), fit = list(terms = max(model$df)))
}
