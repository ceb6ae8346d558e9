generate <- function(params) {
  x <- rnorm(params$n)
  list(data = list2DF(list(x = x, y = 1 + 2 * x + rnorm(params$n))), truth = list(slope = 2))
}

fit <- function(data, params) {
  x <- data$x - mean(data$x)
  slope <- sum(x * data$y) / sum(x^2)
  residuals <- data$y - mean(data$y) - slope * x
  result <- list(slope = list(estimate = slope, se = sqrt(var(residuals) * (length(x) - 1) / (length(x) - 2) / sum(x^2))))
  if (isTRUE(params$memory)) result$peak_mb <- peak_mb()
  result
}

peak_mb <- function() as.numeric(gsub("\\D", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1000
