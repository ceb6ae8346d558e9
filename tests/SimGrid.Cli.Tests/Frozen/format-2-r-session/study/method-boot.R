# Written by simgrid::run_study from the functions of a session.

.fit <- function(data) list(mu = mean(sample(data, replace = TRUE)))
.simgrid <- list(
fit = function(data, params) {
    .fit(data)
}
)
