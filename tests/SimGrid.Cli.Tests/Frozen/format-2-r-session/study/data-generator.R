# Written by simgrid::run_study from the functions of a session.

.generate <- function(n) list(data = rexp(n, rate), truth = list(mu = 1/rate))
rate <- 2
.simgrid <- list(
generate = function(params) {
    .generate(n = params[["n"]])
}
)
