library(lmerTest)

# Half of the clinics treat all their patients. The outcome has variance 1, of which `icc` lies between clinics.
generate <- function(params) {
  clinic <- gl(params$clinics, params$patients)
  treated <- as.integer(clinic) %% 2
  between <- rnorm(params$clinics, sd = sqrt(params$icc))
  within <- rnorm(length(clinic), sd = sqrt(1 - params$icc))
  list(
    data = data.frame(clinic, treated, y = params$effect * treated + between[clinic] + within),
    truth = list(treated = params$effect)
  )
}

fit <- function(data, params) {
  model <- switch(params$analysis,
    mixed = lmer(y ~ treated + (1 | clinic), data),
    means = lm(y ~ treated, aggregate(cbind(y, treated) ~ clinic, data, mean)),
    pooled = lm(y ~ treated, data)
  )
  row <- coef(summary(model))["treated", ]
  freedom <- if (params$analysis == "mixed") row[["df"]] else df.residual(model)
  margin <- qt(0.975, freedom) * row[["Std. Error"]]
  list(treated = c(row, lower = row[["Estimate"]] - margin, upper = row[["Estimate"]] + margin))
}
