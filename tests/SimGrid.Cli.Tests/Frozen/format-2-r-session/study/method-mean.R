# Written by simgrid::run_study from the functions of a session.

.fit <- function(data) list(mu = mean(data), saved = range(data))
.simgrid <- list(
fit = function(data, params) {
    .fit(data)
}
)
