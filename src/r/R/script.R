# Writes the script that makes a session's functions, with all that they use, in another R.

script_heading <- "# Written by simgrid::run_study from the functions of a session."
values_folder <- "values"

# `known` has the `texts` among the parameters, the user's `globals` and `packages`, and what has been `learnt` of all scripts.
# It may have `options` to set, functions to be `supplied`, the `classes_of_data`, and whether those may be S4 (`has_s4`).
script_of <- function(place, functions, known) {
  script <- script_with(place, functions, known, learnt = NULL)
  key <- checksum(charToRaw(script$text))
  learnt <- known$learnt[[key]]
  c(if (is.null(learnt)) script else script_with(place, functions, known, learnt), key = key)
}

script_with <- function(place, functions, known, learnt) {
  needs <- new_needs(place, known$texts)
  needs$level_texts <- known$texts
  functions <- Map(function(fun, name) loaded_value(needs, fun, name), functions, names(functions))
  for (name in sorted(known$globals)) load_name(needs, name, known$caller)
  learnt_names <- as.character(unlist(learnt$variable))
  if (length(learnt_names) > 0L) load_learnt(needs, learnt_names)
  load_overrides(needs, known$classes_of_data)
  registering <- load_registered(needs)
  definitions <- load_s4(needs, isTRUE(known$has_s4))
  settings <- c(options_of(needs, unlist(learnt$option), isTRUE(learnt$has_differed)), known$options)
  settings <- lapply(settings, loaded_value, needs = needs, path = "an option")
  load_namesakes(needs)
  load_supplied(needs, known$supplied)
  layout <- layout_of(needs)

  before <- options(scipen = 0L, OutDec = ".")
  on.exit(options(before))
  stored <- list()
  spell <- function(value) {
    spell_value(value, layout, store = function(bytes) {
      name <- paste0(values_folder, "/", checksum(bytes), ".rds")
      stored[[name]] <<- bytes
      name
    })
  }
  globals <- vapply(lapply(layout$globals, `[[`, "value"), spell, "")
  names(globals) <- vapply(layout$globals, `[[`, "", "name")
  entries <- vapply(functions, spell, "")
  spelt <- list(
    sprintf("options(%s = %s)", spell_name(names(settings)), vapply(settings, spell, "")),
    collation_line(isTRUE(learnt$has_differed)),
    enclosed_lines(needs, layout, spell),
    global_lines(globals, entries, layout, learnt_names),
    c(registering, s4_lines(definitions, spell))
  )
  parts <- c(list(script_heading, package_lines(needs, layout, known$packages), scope_lines(layout, length(stored) > 0L)), spelt)
  paragraphs <- vapply(Filter(length, parts), paste, "", collapse = "\n")
  list(
    text = utf8_of(paste0(paste(paragraphs, collapse = "\n\n"), "\n")), stored = stored, files = files_named_in(needs),
    digests = digests_of(c(entries, globals), settings), has_s4 = length(definitions) > 0L, words = needs$words,
    captured = captured_by(needs), unresolved = unresolved_in(needs), packages = packages_used(needs),
    classes = c(needs$texts, needs$classes), scopes = users_scopes(needs), sent = lapply(needs$bindings, `[`, c("name", "home"))
  )
}

# By the name that the user knows, so that the program can say which one has changed.
digests_of <- function(texts, settings) {
  names <- sub("^\\.(params|scenario)_", "", names(texts))
  is_wrapper <- paste0(".", names) %in% names & names %in% names(roles)
  names <- ifelse(sub("^\\.", "", names) %in% names(roles), paste("function", sub("^\\.", "", names)), names)
  is_shown <- !is_wrapper & !duplicated(names, fromLast = TRUE)
  options <- Filter(is_data, settings)
  options <- structure(options, names = sprintf("option %s", names(options)))
  lapply(c(structure(as.list(utf8_of(texts)), names = names)[is_shown], options), digest_of)
}

# They become globals of the script, where the code names them and the session has none.
load_supplied <- function(needs, supplied) {
  home <- list2env(as.list(supplied))
  add(needs, "top_homes", home)
  for (name in intersect(names(supplied), unresolved_in(needs))) load_binding(needs, name, home)
}

scope_lines <- function(layout, has_stored) {
  if (length(layout$homes) == 0L && !has_stored) return(NULL)

  names <- copy_name(seq_along(layout$homes))[seq_along(layout$homes)]
  parents <- vapply(layout$homes, function(home) parent_stand_in(home, layout), "")
  c(
    paste(top_name, "<- environment()"),
    if (has_stored) {
      c(
        ".stored <- function(file) base::readRDS(file, function(scope) base::eval(base::str2lang(scope), .top))"
      )
    },
    sprintf("%s <- new.env()", names),
    sprintf("parent.env(%s) <- %s", names, parents)
  )
}

# Names that became globals must stay in reach.
parent_stand_in <- function(home, layout) {
  parent <- stand_in(parent.env(home), layout)
  if (parent == "baseenv()") top_name else parent
}

enclosed_lines <- function(needs, layout, spell) {
  line_of <- function(binding) {
    home <- stand_in(binding$home, layout)
    value <- spell(binding$value)
    if (binding$is_active) return(sprintf("makeActiveBinding(%s, %s, %s)", deparse(binding$name), value, home))
    if (binding$name == "...") {
      value <- sprintf("do.call(function(...) environment(), %s, quote = TRUE)[[\"...\"]]", value)
      return(sprintf("assign(\"...\", %s, %s)", value, home))
    }
    sprintf("%s <- %s", place_of(home, binding$name), value)
  }
  attributes_line <- function(whole) {
    if (length(whole$attributes) > 0L) sprintf("attributes(%s) <- %s", stand_in(whole$place, layout), spell(whole$attributes))
  }
  c(vapply(layout$enclosed, line_of, ""), unlist(lapply(needs$wholes, attributes_line)))
}

# A function that hides one of base comes last, since the lines before it may call that one.
global_lines <- function(globals, entries, layout, learnt_names) {
  names <- as.character(names(globals))
  lines <- sprintf("%s <- %s", spell_name(names), globals)
  hides_base <- names %in% names(baseenv()) & vapply(layout$globals, function(binding) is.function(binding$value), NA)
  in_order <- function(is_chosen) lines[is_chosen][order(utf8_of(names[is_chosen]), method = "radix")]

  # The program reads these too, for what they may change.
  helpers <- Filter(function(binding) is.function(binding$value) && !binding$is_active, layout$enclosed)
  references <- vapply(helpers, function(binding) {
    sprintf("get(%s, %s)", deparse(binding$name), stand_in(binding$home, layout))
  }, "")
  entries <- c(
    sprintf("%s = %s", names(entries), entries),
    if (length(learnt_names) > 0L) paste("learnt =", deparse1(learnt_names)),
    if (length(helpers) > 0L) sprintf("enclosed = list(%s)", paste(references, collapse = ", "))
  )
  c(in_order(!hides_base), paste0(".simgrid <- list(\n", paste(entries, collapse = ",\n"), "\n)"), in_order(hides_base))
}

# The session's variables that are no functions, for the user to see what went along.
captured_by <- function(needs) {
  is_variable <- function(binding) is_among(binding$home, needs$top_homes) && !is.function(binding$value)
  as.character(needs$binding_names[vapply(needs$bindings, is_variable, NA)])
}

unresolved_in <- function(needs) names(Filter(function(packages) "" %in% packages, needs$outside))
