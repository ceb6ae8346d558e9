beta <- setNames(seq(0.1, 1, by = 0.1), paste0("x", 1:10))

generate <- function(params) list(data = beta + rnorm(10), truth = list(beta = beta))

fit <- function(data, params) {
  list(beta = list(
    estimate = data, se = sqrt(rchisq(10, 30) / 30), lower = data - 2, upper = data + 2, p_value = 2 * pnorm(-abs(data))
  ))
}
