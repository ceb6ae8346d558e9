# Spells R's values as YAML, so that text stays text and a number keeps its bits.

# For each, the shortest that is read back as the same number.
number_texts <- function(numbers) {
  texts <- ifelse(is.nan(numbers), ".nan", ifelse(numbers > 0, ".inf", "-.inf"))
  left <- which(is.finite(numbers))
  for (digits in 15:17) {
    texts[left] <- sprintf("%.*g", digits, as.numeric(numbers[left]))

    # R's own reader can be off in the last bit.
    read_back <- unlist(jsonlite::parse_json(paste0("[", paste(texts[left], collapse = ","), "]")))
    left <- left[read_back != numbers[left]]
  }
  as.vector(texts)
}

# As the command line and the labels of scenarios have it.
level_text <- function(level) {
  if (is.character(level) || is.factor(level)) return(as.character(level))
  if (is.object(level) && is.atomic(level)) format(level) else yaml_value(level, "a level")
}

as_yaml <- function(text) structure(text, class = "simgrid_yaml")

yaml_text <- function(text, place) {
  points <- utf8ToInt(utf8_of(text))
  if (anyNA(points)) refuse(place, " holds a broken character")

  characters <- intToUtf8(points, multiple = TRUE)
  is_unprintable <- points < 32L | points %in% c(127:160, 0x2028, 0x2029, 0xfeff, 0xfffe, 0xffff)
  characters[is_unprintable] <- sprintf("\\u%04x", points[is_unprintable])
  needs_escape <- characters %in% c("\"", "\\")
  characters[needs_escape] <- paste0("\\", characters[needs_escape])
  paste0("\"", paste(characters, collapse = ""), "\"")
}

# A session in the C locale holds the UTF-8 of its scripts without knowing it.
utf8_of <- function(texts) {
  if (!l10n_info()[["UTF-8"]] && length(texts) > 0L) {
    Encoding(texts)[Encoding(texts) == "unknown" & validUTF8(texts)] <- "UTF-8"
  }
  enc2utf8(texts)
}

yaml_key <- function(key, place) {
  is_bare <- grepl("^[A-Za-z_][A-Za-z0-9_]*$", key, perl = TRUE) && tolower(key) != "null"
  if (is_bare) key else yaml_text(key, place)
}

yaml_scalar <- function(value, place) {
  if (is.character(value) && !is.na(value)) return(yaml_text(value, place))
  if (is.na(value) && !is.nan(value)) return("null")
  if (is.logical(value)) return(if (value) "true" else "false")
  number_texts(value)
}

# A vector of one is a scalar, unless it is named or in I().
yaml_value <- function(value, place) {
  if (is.null(value)) return("null")
  if (inherits(value, "simgrid_yaml")) return(unclass(value))
  if (is.factor(value)) value <- as.character(value)
  if (is.data.frame(value)) value <- rows_of(value)
  if (is.matrix(value)) value <- lapply(seq_len(nrow(value)), function(row) I(unname(value[row, ])))
  if (!typeof(value) %in% c("list", "character", "logical", "integer", "double")) {
    refuse(place, " is a ", class(value)[1L], ", which only a function of your own can be given")
  }

  if (!is.null(names(value))) {
    check_names(value, place)
    items <- unlist(Map(yaml_value, value, place_of(place, names(value))))
    return(paste0("{", paste0(vapply(names(value), yaml_key, "", place), ": ", items, collapse = ", "), "}"))
  }
  if (is.atomic(value) && length(value) == 1L && !inherits(value, "AsIs")) return(yaml_scalar(value, place))

  paste0("[", paste(vapply(unclass(value), yaml_value, "", place), collapse = ", "), "]")
}

is_block <- function(value) is.list(value) && !is.data.frame(value) && length(value) > 0L && !is.null(names(value))

# Each key and each row has a line of its own, named by the argument that it came from.
yaml_lines <- function(block, places, indent = "") {
  lines_of <- function(key, value, place) {
    start <- paste0(indent, yaml_key(key, place), ":")
    if (is_block(value)) {
      check_names(value, place)
      inner_places <- ifelse(names(value) == "script", place, place_of(place, names(value)))
      return(c(structure(start, names = place), yaml_lines(value, inner_places, paste0(indent, "  "))))
    }
    if (is.data.frame(value)) {
      rows <- yaml_rows(value, place)
      return(structure(c(start, paste0(indent, "  - ", rows)), names = c(place, sprintf("%s[%d, ]", place, seq_along(rows)))))
    }
    structure(paste(start, yaml_value(value, place)), names = place)
  }
  unlist(unname(Map(lines_of, names(block), block, places)))
}

yaml_cells <- function(column, place) {
  if (is.list(column)) return(vapply(column, yaml_value, "", place))

  distinct <- unique(column)
  texts <- if (is.numeric(distinct)) number_texts(distinct) else vapply(distinct, yaml_value, "", place, USE.NAMES = FALSE)
  texts[match(column, distinct)]
}

# Column by column, since a design may have a hundred thousand rows.
yaml_rows <- function(frame, place) {
  entries_of <- function(column, name) {
    ifelse(are_absent(column), "", paste0(", ", yaml_key(name, place), ": ", yaml_cells(column, place_of(place, name))))
  }
  paste0("{", substring(do.call(paste0, unname(Map(entries_of, as.list(frame), names(frame)))), 3L), "}")
}

are_absent <- function(column) {
  if (is.list(column)) return(vapply(column, is_absent, NA))
  if (is.double(column)) is.na(column) & !is.nan(column) else is.na(column)
}

# A missing cell omits its key, as in a design file.
rows_of <- function(frame) {
  columns <- as.list(frame)
  lapply(seq_len(nrow(frame)), function(row) Filter(Negate(is_absent), lapply(columns, `[[`, row)))
}

is_absent <- function(cell) is.atomic(cell) && length(cell) == 1L && is.na(cell) && !is.nan(cell)

check_names <- function(values, place) {
  names <- names(values)
  lacks_name <- is.null(names) || anyNA(names) || !all(nzchar(names))
  if (length(values) > 0L && lacks_name) refuse("each part of ", place, " needs a name")
  if (anyDuplicated(names) > 0L) refuse(place, " has two parts named ", quoted(names[anyDuplicated(names)]))
}
