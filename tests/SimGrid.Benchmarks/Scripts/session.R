# Uses the R package once, and prints the seconds that it took, with the loading of the package.
arguments <- commandArgs(trailingOnly = TRUE)
out <- arguments[[2L]]

draw <- function(n) list(data = rexp(n), truth = list(mu = 1))
average <- function(data) list(mu = mean(data))

tasks <- list(
  run = function() simgrid::run_study(draw, list(mean = average), list(n = c(10, 50)), 100, out = out, progress = FALSE),
  read = function() stopifnot(nrow(simgrid::estimates(simgrid::read_study(out))) >= 1e6)
)
cat(system.time(tasks[[arguments[[1L]]]]())[["elapsed"]])
