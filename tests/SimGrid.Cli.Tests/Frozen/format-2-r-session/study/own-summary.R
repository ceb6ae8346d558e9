# Written by simgrid::run_study from the functions of a session.

.summarise <- function(results) c(top = max(results$mu))
.simgrid <- list(
summarise = function(results, scenario) {
    .summarise(results)
}
)
