# Matches the arguments of a user's function with what the program gives, and makes the entry point that calls it.

# For each function of a script: what it is given first, its list of parameters, and what else it may declare.
roles <- list(
  prepare = list(first = NULL, parameters = "params", further = NULL),
  generate = list(first = NULL, parameters = "params", further = c("fixed", "replication")),
  fit = list(
    first = "data", parameters = "params",
    further = c("scenario", "truth", "fixed", "replication", "holdout", "graph", "roles")
  ),
  summarise = list(first = "results", parameters = "scenario", further = c("truth", "fixed", "saved"))
)

is_bare <- function(default) is.symbol(default) && !nzchar(default)

# Those after the data or the results, and whether each must be given.
arguments_of <- function(fun, role, place) {
  defaults <- as.list(formals(args(fun)))
  is_required <- vapply(defaults, is_bare, NA) & names(defaults) != "..."
  if (is.null(role$first) || identical(names(defaults)[1L], "...")) return(is_required)

  if (length(defaults) == 0L || names(defaults)[1L] %in% c(role$parameters, role$further)) {
    refuse(place, ": its first argument must be the ", role$first)
  }
  is_required[-1L]
}

# What gives an argument: "whole" for the list of parameters, "further", "own", "scenario", "default" or a "part" of the data.
source_of <- function(name, is_required, may_be_list, role, own, scenario, place) {
  if (name == role$parameters) return("whole")
  if (name %in% role$further) {
    if (!name %in% c(own$names, scenario$names)) return("further")
    refuse(place, ": '", name, "' is a parameter of this study, and also an argument that SimGrid gives. Rename the parameter")
  }
  if (name %in% own$names) return("own")
  if (name %in% scenario$names) {
    if (!is_required) {
      warn(place, " gets the scenario's '", name, "', and never its own default. If that is meant, remove the default; ",
           "if not, rename the argument")
    }
    return("scenario")
  }
  if (!is_required) return("default")
  if (may_be_list) return("whole")
  if (identical(role$first, "data")) return("part")

  offered <- c(own$names, scenario$names, role$parameters, role$further)
  refuse(place, ": nothing gives its argument '", name, "'", suggestion(name, offered))
}

# As in a script, the list of parameters is given by position, whatever the function calls it. It must then be used as a list.
is_used_as_list <- function(fun, name, own) {
  is_usual <- grepl("^(par|cond|scen|set|design|arg|opt|conf|cfg)", name)
  takers <- c("$", "[[", "with", "attach", if (length(own$names) > 0L) "[")
  is_usual || !name %in% all.names(body(fun)) || is_first_argument_of(takers, name, body(fun))
}

# switch() goes by the number of a factor's level, and expand.grid() makes factors of texts unasked.
refuse_switch_on_factor <- function(fun, parameters, place) {
  for (code in calls_of("switch", list(body(fun)))) {
    name <- utils::tail(c("", path_of(code[[2L]])), 1L)
    levels <- parameters$factor_levels[[name]]
    cases <- names(code)[-(1:2)]
    if (any(levels %in% cases & levels != c(cases, character(length(levels)))[seq_along(levels)])) {
      refuse(
        place, ": ", quoted(name), " is a factor, so switch() would choose by the number of its level and not by its name. ",
        "Make the grid with stringsAsFactors = FALSE, or switch on as.character(", name, ")"
      )
    }
  }
}

# `own` describes the role's list of parameters. Only `fit` has a `scenario` beside it.
new_entry <- function(role_name, fun, place, own, scenario = NULL) {
  if (!is.function(fun)) refuse(place, " must be a function, not a ", class(fun)[1L])

  role <- roles[[role_name]]
  is_required <- arguments_of(fun, role, place)
  names <- as.character(names(is_required))
  source_at <- function(at) {
    source_of(names[at], is_required[at], at == 1L && is_used_as_list(fun, names[at], own), role, own, scenario, place)
  }
  sources <- vapply(seq_along(names), source_at, "")
  names(sources) <- names
  if ("..." %in% names) sources <- with_collected(sources, fun, own, scenario)
  refuse_switch_on_factor(fun, own, place)
  refuse_switch_on_factor(fun, scenario, place)
  list(name = role_name, fun = fun, place = place, own = own, scenario = scenario, sources = sources)
}

# The dots of a package's own function, such as t.test, were not written for the factors.
with_collected <- function(sources, fun, own, scenario) {
  declared <- names(formals(args(fun)))
  if (!"whole" %in% sources) sources[setdiff(own$names, c(declared, own$inherited))] <- "own"
  if (!"scenario" %in% names(sources) && is.null(name_in_package(fun))) {
    sources[setdiff(scenario$names, c(declared, own$names))] <- "scenario"
  }
  sources
}

given_by <- function(entry, source) as.character(names(entry$sources)[entry$sources == source])

# Which of its own parameters reach the function.
own_taken <- function(entry) if ("whole" %in% entry$sources) entry$own$names else given_by(entry, "own")

scenario_taken <- function(entry) {
  if (entry$name != "fit") return(own_taken(entry))
  if ("scenario" %in% given_by(entry, "further")) entry$scenario$names else given_by(entry, "scenario")
}

# The statements that put back what the study file could not hold. The values themselves go into `home`.
restoring <- function(holder, parameters, taken, home) {
  holder <- as.symbol(holder)
  statement_of <- function(name) {
    stored <- paste0(".", holder, "_", name)
    if (name %in% names(parameters$objects)) {
      assign(stored, parameters$objects[[name]], home)
      return(bquote(.(holder)[.(name)] <- list(.(as.symbol(stored)))))
    }
    if (name %in% names(parameters$levels)) {
      assign(stored, parameters$levels[[name]], home)
      if (is.factor(parameters$levels[[name]])) {
        return(bquote(.(holder)[[.(name)]] <- .(as.symbol(stored))[match(c(.(holder)[[.(name)]], NA)[1L], .(as.symbol(stored)))]))
      }
      return(bquote(.(holder)[.(name)] <- .(as.symbol(stored))[.(holder)[[.(name)]]]))
    }
    if (name %in% names(parameters$gaps)) {
      bquote(if (is.null(.(holder)[[.(name)]])) .(holder)[[.(name)]] <- .(parameters$gaps[[name]]))
    }
  }
  Filter(Negate(is.null), lapply(sorted(taken), statement_of))
}

inner_call <- function(entry, role, wanted) {
  argument_of <- function(name, source) {
    switch(source,
      whole = as.symbol(role$parameters),
      further = as.symbol(name),
      own = call("[[", as.symbol(role$parameters), name),
      scenario = call("[[", quote(scenario), name)
    )
  }
  sources <- entry$sources[!entry$sources %in% c("default", "part")]
  arguments <- c(lapply(role$first, as.symbol), Map(argument_of, names(sources), sources))
  code <- as.call(c(as.symbol(paste0(".", entry$name)), without_partial_matches(arguments, entry)))
  if (isTRUE(entry$is_whole_replication)) return(call(".as_generated", code))

  if (is.null(wanted)) code else bquote(eval(.by_parts(quote(.(code)), data, .parts_wanted)))
}

# R would give a factor `n` that is meant for the dots to an argument `nboot`. So that one is named too, without a value.
without_partial_matches <- function(arguments, entry) {
  declared <- names(formals(args(entry$fun)))
  collected <- setdiff(as.character(names(arguments)), c(declared, ""))
  for (name in setdiff(declared[seq_len(match("...", declared, 0L))], names(arguments))) {
    if (!any(startsWith(name, collected))) next

    is_first <- name == declared[1L] && !is.null(roles[[entry$name]]$first)
    if (is_first) names(arguments)[1L] <- name else arguments[name] <- alist(, )[1L]
  }
  arguments
}

# What by_parts() needs; NULL unless the method may name parts of the data.
parts_wanted <- function(entry, role) {
  first <- names(formals(args(entry$fun)))[1L]
  may_be_params <- if (entry$name == "fit" && !identical(first, "data")) setdiff(given_by(entry, "whole"), role$parameters)
  required <- given_by(entry, "part")
  if (length(c(may_be_params, required)) == 0L) return(NULL)

  optional <- setdiff(given_by(entry, "default"), "...")
  list(first = first, may_be_params = may_be_params, required = required, optional = optional)
}

# The function that the program calls. It is the user's own wherever that fits.
entry_point <- function(entry, home) {
  role <- roles[[entry$name]]
  statements <- c(
    restoring(role$parameters, entry$own, own_taken(entry), home),
    if (entry$name == "fit") restoring("scenario", entry$scenario, scenario_taken(entry), home)
  )
  fits_as_it_is <- identical(unname(entry$sources[1L]), "whole") && all(entry$sources[-1L] == "further")
  wanted <- parts_wanted(entry, role)
  adapters <- if (isTRUE(entry$is_whole_replication)) {
    list(.as_generated = as_generated)
  } else if (!is.null(wanted)) {
    list(.by_parts = by_parts, .parts_wanted = wanted)
  }
  if (fits_as_it_is && length(c(statements, adapters)) == 0L && !inherits(entry$fun, "memoised")) return(entry$fun)

  list2env(as.list(adapters), home)
  assign(paste0(".", entry$name), entry$fun, home)
  declared <- c(role$first, role$parameters, given_by(entry, "further"), if ("scenario" %in% entry$sources) "scenario")
  declared <- unique(declared)
  arguments <- structure(rep(alist(, )[1L], length(declared)), names = declared)

  # The program seeds prepare by the parameters that it declares.
  if (entry$name == "prepare" && !"whole" %in% entry$sources) {
    taken <- sapply(own_taken(entry), as.symbol, simplify = FALSE)
    arguments <- lapply(taken, function(name) NULL)
    statements <- c(call("<-", quote(params), as.call(c(quote(list), taken))), statements)
  }
  as.function(c(arguments, as.call(c(as.symbol("{"), statements, inner_call(entry, role, wanted)))), home)
}

entry_points <- function(entries) {
  home <- new.env(parent = baseenv())
  structure(lapply(entries, entry_point, home), names = vapply(entries, `[[`, "", "name"))
}
