# The socket to SimGrid. A message is a length and a serialised value.

global <- globalenv()
host_folder <- Sys.getenv("SIMGRID_HOST")
own_process <- Sys.getpid()
connection <- NULL

connect <- function() {
  greeting <- strsplit(Sys.getenv("SIMGRID_GREETING"), " ", fixed = TRUE)[[1L]]
  Sys.unsetenv("SIMGRID_GREETING")
  settings <- list("127.0.0.1", as.integer(greeting[1L]), blocking = TRUE, open = "r+b", timeout = 2600000)
  if ("options" %in% names(formals(socketConnection))) settings$options <- "no-delay"
  connection <<- do.call(socketConnection, settings)
  writeBin(charToRaw(greeting[2L]), connection)
}

receive <- function() {
  size <- readBin(connection, "integer")
  if (length(size) == 0L) quit("no")
  if (size > 0L) return(unserialize(readBin(connection, "raw", size)))

  # R reads a socket a few kilobytes at a time, so a large message comes in a file.
  file <- file(file.path(host_folder, "request"), "rb")
  on.exit(close(file))
  unserialize(file)
}

send <- function(message) {
  bytes <- encode(message)
  writeBin(c(writeBin(length(bytes), raw()), bytes), connection)
}

# So that a call is blamed only for its own words. On Windows, SimGrid reads the two outputs apart.
mark_new_call <- function() {
  cat("\036")
  if (.Platform$OS.type == "windows") cat("\036", file = stderr())
}

leave_out <- function(reference) ""

encode <- function(value) serialize(value, NULL, xdr = FALSE, version = 2L, refhook = leave_out)

# Stands in for closeAllConnections(), which would close the connection too.
close_other_connections <- function() {
  while (sink.number() > 0L) sink()
  for (number in setdiff(getAllConnections(), c(0:2, connection))) close(getConnection(number))
}

replace_function <- function(name, where, replacement) {
  unlockBinding(name, where)
  assign(name, replacement, envir = where)
  lockBinding(name, where)
}

# Has a function of base R make this call before its own work.
begin_with <- function(name, call) {
  watched <- baseenv()[[name]]
  body(watched) <- call("{", call, body(watched))
  replace_function(name, baseenv(), watched)
}
