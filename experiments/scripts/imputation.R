generate <- function(params) {
  z <- rnorm(params$n)
  x <- 0.5 * z + rnorm(params$n, sd = sqrt(0.75))
  y <- 0.6 * x + 0.3 * z + rnorm(params$n)
  odds <- qlogis(params$missing) + params$mechanism$outcome * y / sd(y) + params$mechanism$itself * x
  x[runif(params$n) < plogis(odds)] <- NA
  list(data = data.frame(y, x, z), truth = list(x = 0.6, z = 0.3))
}

fit <- function(data, params) {
  filled <- transform(data, x = ifelse(is.na(x), mean(x, na.rm = TRUE), x))
  imputed <- mice::mice(data, m = params$imputations, method = "norm", maxit = 1, printFlag = FALSE)
  tables <- list(
    "complete-cases" = broom::tidy(lm(y ~ x + z, data), conf.int = TRUE),
    "mean-imputation" = broom::tidy(lm(y ~ x + z, filled), conf.int = TRUE),
    "multiple-imputation" = summary(mice::pool(with(imputed, lm(y ~ x + z))), conf.int = TRUE)
  )
  lapply(tables, function(table) table[table$term != "(Intercept)", ])
}
