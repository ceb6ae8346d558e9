# Reads the typed tables that the program writes with --typed. docs/results.md gives the format.

table_mark <- "simgrid table 1"

read_whole <- function(file, count) readBin(file, "integer", count, size = 4L, endian = "little")

read_texts <- function(file) {
  sizes <- read_whole(file, 2L)
  texts <- readBin(readBin(file, "raw", sizes[2L]), "character", sizes[1L])
  Encoding(texts) <- "UTF-8"
  texts
}

read_column <- function(type, file, rows) {
  switch(type,
    real = {
      values <- readBin(file, "double", rows, size = 8L, endian = "little")
      replace(values, is.nan(values), NA_real_)
    },
    whole = read_whole(file, rows),
    flag = as.logical(read_whole(file, rows)),
    text = {
      distinct <- read_texts(file)
      distinct[read_whole(file, rows)]
    }
  )
}

read_typed_table <- function(path) {
  file <- file(path, "rb")
  on.exit(close(file))
  if (!identical(read_texts(file), table_mark)) refuse("The simgrid program is of another version than this package")

  names <- read_texts(file)
  types <- read_texts(file)
  blocks <- list(list(real = double(), whole = integer(), flag = logical(), text = character())[types])
  repeat {
    rows <- read_whole(file, 1L)
    if (rows == 0L) break
    blocks[[length(blocks) + 1L]] <- lapply(types, read_column, file, rows)
  }
  columns <- lapply(seq_along(names), function(place) unlist(lapply(blocks, `[[`, place), use.names = FALSE))
  as_frame(structure(columns, names = names))
}

# Unlike data.frame(), it keeps every name, and a list as one column.
as_frame <- function(columns) {
  rows <- if (length(columns) > 0L) NROW(columns[[1L]]) else 0L
  structure(columns, class = "data.frame", row.names = .set_row_names(rows))
}
