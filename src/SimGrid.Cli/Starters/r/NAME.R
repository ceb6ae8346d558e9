# One data set, and the true value of each target. The data can be any object, and SimGrid does the seeding.
generate <- function(params) {
  x <- rnorm(params$n)
  noise <- if (params$error == "t3") rt(params$n, df = 3) else rnorm(params$n)
  list(data = data.frame(x = x, y = 1 + params$slope * x + abs(x) * noise), truth = list(slope = params$slope))
}

# Least squares with the HC3 standard error. A target is scored against the truth of the same name.
# Declare scenario, truth or replication as further arguments to get them.
fit <- function(data, params) {
  model <- lm(y ~ x, data)
  centred <- data$x - mean(data$x)
  se <- sqrt(sum((centred * residuals(model) / (1 - hatvalues(model)))^2)) / sum(centred^2)
  slope <- coef(model)[["x"]]
  margin <- qnorm((1 + params$level) / 2) * se
  p_value <- 2 * pnorm(-abs(slope / se))
  list(slope = list(estimate = slope, se = se, lower = slope - margin, upper = slope + margin, p_value = p_value))
}
