# Spells values as R code that gives the very same value, or stores them in files that are named by their content.

longest_inline <- 2000L
most_inline_bytes <- 20000L
code_width <- 100L
plain_controls <- c("keepInteger", "keepNA", "niceNames", "showAttributes")

# Where a serialized value tells which version of R wrote it.
writer_bytes <- 7:10

spell_name <- function(names) {
  is_syntactic <- make.names(names) == names & names != "..."
  ifelse(is_syntactic, names, encodeString(names, quote = "`"))
}

parsed <- function(text) {
  tryCatch(suppressWarnings(parse(text = text, keep.source = FALSE, encoding = "UTF-8")[[1L]]), error = function(condition) NULL)
}

# Decimals are easier to read, but only hexadecimals are sure to keep every bit. NULL if neither gives the value back.
exact_text <- function(value, read_back) {
  for (controls in list(plain_controls, c(plain_controls, "hexNumeric"))) {
    text <- paste(sub(" +$", "", deparse(value, width.cutoff = code_width, control = controls)), collapse = "\n")
    is_exact <- tryCatch(identical(read_back(text), value, num.eq = FALSE), error = function(condition) FALSE)
    if (is_exact) return(text)
  }
  NULL
}

is_data <- function(value) {
  if (!is.null(value) && !is.atomic(value) && typeof(value) != "list") return(FALSE)

  parts <- c(if (is.list(value)) unname(unclass(value)), unname(attributes(value)[names(attributes(value)) != "names"]))
  !isS4(value) && all(vapply(parts, is_data, NA))
}

spell_function <- function(fun, layout) {
  named <- name_in_package(fun)
  if (!is.null(named) || !is.null(attributes(fun))) return(named)

  code <- call("function", formals(fun), body(fun), NULL)
  text <- exact_text(code, parsed)
  scope <- stand_in(environment(fun), layout)
  if (is.null(text) || scope == top_name) text else sprintf("base::evalq(%s, %s)", text, scope)
}

spell_data <- function(value) {
  if (utils::object.size(value) > most_inline_bytes || !is_data(value)) return(NULL)

  text <- exact_text(value, function(text) eval(parsed(text), baseenv()))
  if (!is.null(text) && nchar(text, "bytes") <= longest_inline) text
}

# `store` keeps the bytes of a file, and returns its name.
spell_value <- function(value, layout, store) {
  text <- switch(typeof(value),
    environment = stand_in(value, layout),
    closure = ,
    builtin = ,
    special = spell_function(value, layout),
    spell_data(value)
  )
  if (!is.null(text)) return(text)

  name_scope <- function(reference) if (typeof(reference) == "environment") stand_in(reference, layout)
  sprintf(".stored(\"%s\")", store(steady_bytes(value, name_scope)))
}

steady_bytes <- function(value, refhook = NULL) {
  bytes <- serialize(value, NULL, version = 2L, refhook = refhook)
  bytes[writer_bytes] <- as.raw(c(0L, 4L, 0L, 0L))
  bytes
}

checksum <- function(bytes) {
  file <- tempfile()
  on.exit(unlink(file))
  writeBin(bytes, file)
  unname(tools::md5sum(file))
}
