# Writes the script that makes a session's functions, with all that they use, in another R.

script_heading <- "# Written by simgrid::run_study from the functions of a session."
values_folder <- "values"

# Options that change what functions of base R and of common packages compute, with their defaults.
deciding_options <- list(
  contrasts = c(unordered = "contr.treatment", ordered = "contr.poly"), na.action = "na.omit", ts.eps = 1e-5,
  matprod = "default", survey.lonely.psu = "fail", survey.adjust.domain.lonely = FALSE, survey.ultimate.cluster = FALSE,
  survey.replicates.mse = FALSE, lmerControl = NULL, glmerControl = NULL
)

# `known` has the `columns`, `inputs` and `texts` of new_needs, the `texts_of_data`, and the user's `globals` and `packages`.
# It may have `options` to set, and functions to be `supplied`.
script_of <- function(place, functions, known) {
  before <- options(scipen = 0L, OutDec = ".")
  on.exit(options(before))

  needs <- new_needs(place, known$columns, known$inputs, known$texts)
  functions <- Map(function(fun, name) loaded_value(needs, fun, name), functions, names(functions))
  for (name in sorted(known$globals)) load_name(needs, name, known$caller)
  load_indirect(needs, known$texts_of_data)
  load_supplied(needs, known$supplied)
  settings <- lapply(c(options_of(needs), known$options), loaded_value, needs = needs, path = "an option")
  layout <- layout_of(needs)
  files <- files_named_in(needs)

  stored <- list()
  spell <- function(value) {
    spell_value(value, layout, store = function(bytes) {
      name <- paste0(values_folder, "/", checksum(bytes), ".rds")
      stored[[name]] <<- bytes
      name
    })
  }
  spelt <- list(
    sprintf("options(%s = %s)", spell_name(names(settings)), vapply(settings, spell, "")),
    if (length(files$outside) > 0L) paste(".read_by_full_path <-", spell(files$outside)),
    enclosed_lines(needs, layout, spell),
    global_lines(functions, layout, spell)
  )
  parts <- c(list(script_heading, package_lines(needs, layout, known$packages), scope_lines(layout, length(stored) > 0L)), spelt)
  paragraphs <- vapply(Filter(length, parts), paste, "", collapse = "\n")
  list(
    text = utf8_of(paste0(paste(paragraphs, collapse = "\n\n"), "\n")), stored = stored, files = files$inside,
    texts = needs$texts, own_words = needs$own_words, words = needs$words,
    captured = captured_by(needs), unresolved = unresolved_in(needs)
  )
}

# They become globals of the script, where the code names them and the session has none.
load_supplied <- function(needs, supplied) {
  home <- list2env(as.list(supplied))
  add(needs, "top_homes", home)
  for (name in intersect(names(supplied), unresolved_in(needs))) load_binding(needs, name, home)
}

options_of <- function(needs) {
  is_changed <- function(name) {
    value <- getOption(name)
    !is.null(value) && !identical(unname(value), unname(deciding_options[[name]]))
  }
  names <- Filter(is_changed, sorted(c(names(deciding_options), needs$options)))
  structure(lapply(names, getOption), names = names)
}

# Each name says which package gave it, so the order in which the session attached them does not matter.
package_lines <- function(needs, layout, asked_for) {
  givers <- lapply(needs$outside, setdiff, c("", default_packages))
  attached <- setdiff(sorted(unlist(givers)), asked_for)
  globals <- vapply(layout$globals, `[[`, "", "name")
  pinned <- setdiff(sorted(names(givers)[lengths(givers) == 1L]), globals)
  c(
    sprintf("loadNamespace(\"%s\")", setdiff(sorted(needs$namespaces), c(attached, asked_for, default_packages))),
    sprintf("library(%s)", c(attached, asked_for)),
    sprintf("%s <- %s::%s", spell_name(pinned), as.character(givers[pinned]), spell_name(pinned))
  )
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
global_lines <- function(functions, layout, spell) {
  names <- vapply(layout$globals, `[[`, "", "name")
  values <- lapply(layout$globals, `[[`, "value")
  lines <- sprintf("%s <- %s", spell_name(names), vapply(values, spell, ""))
  hides_base <- names %in% names(baseenv()) & vapply(values, is.function, NA)
  in_order <- function(is_chosen) lines[is_chosen][order(utf8_of(names[is_chosen]), method = "radix")]

  # The program reads these too, for what they may change.
  helpers <- Filter(function(binding) is.function(binding$value) && !binding$is_active, layout$enclosed)
  references <- vapply(helpers, function(binding) {
    sprintf("get(%s, %s)", deparse(binding$name), stand_in(binding$home, layout))
  }, "")
  entries <- c(
    sprintf("%s = %s", names(functions), vapply(functions, spell, "")),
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
