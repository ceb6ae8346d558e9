# SimGrid seeds R before each call, so do not call set.seed().

# One data set, and the true value of each target.
generate <- function(params) {
  x <- rnorm(params$n)
  noise <- if (params$error == "t3") rt(params$n, df = 3) else rnorm(params$n)
  list(data = data.frame(x = x, y = 1 + params$slope * x + abs(x) * noise), truth = list(slope = params$slope))
}

# Least squares with the HC3 standard error. A target is scored against the truth of the same name.
fit <- function(data, params) {
  model <- lm(y ~ x, data)
  centred <- data$x - mean(data$x)
  se <- sqrt(sum((centred * residuals(model) / (1 - hatvalues(model)))^2)) / sum(centred^2)
  slope <- coef(model)[["x"]]
  margin <- qnorm((1 + params$level) / 2) * se
  list(slope = list(estimate = slope, se = se, lower = slope - margin, upper = slope + margin))
}
