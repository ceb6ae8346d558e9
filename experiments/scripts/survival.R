library(survival)

generate <- function(params) {
  treated <- rep(0:1, length.out = params$n)
  event <- (rexp(params$n) / params$hazard_ratio^treated)^(1 / params$shape)
  leaving <- runif(params$n, 0.5, 3)
  list(
    data = list(outcome = Surv(pmin(event, leaving), event <= leaving), treated = treated),
    truth = list(log_hazard_ratio = log(params$hazard_ratio))
  )
}

# survreg() models log time, so its coefficient is turned into a log hazard ratio, with the delta method's variance.
from_log_time <- function(model) {
  effect <- coef(model)[["treated"]]
  gradient <- c(0, -1, effect)[seq_len(nrow(vcov(model)))] / model$scale
  list(estimate = -effect / model$scale, se = sqrt(drop(gradient %*% vcov(model) %*% gradient)))
}

fit <- function(data, params) {
  if (params$baseline == "free") {
    model <- coxph(outcome ~ treated, data)
    result <- list(estimate = coef(model), se = sqrt(vcov(model)[1]))
  } else {
    result <- from_log_time(survreg(outcome ~ treated, data, dist = params$baseline))
  }
  result$p_value <- 2 * pnorm(-abs(result$estimate / result$se))
  verdict <- if (result$p_value >= 0.05) "unclear" else if (result$estimate < 0) "benefit" else "harm"
  list(log_hazard_ratio = result, verdict = verdict)
}
