# The call of a fit, with its formula and its short options written out, so that it still means the same elsewhere.
settled_call <- function(call, name, options, formula = NULL) {
  call[[1]] <- as.name(name)
  if (!is.null(formula)) {
    call$formula <- formula
  }
  for (option in setdiff(names(options), c("", "subset"))) {
    is_column <- option %in% row_options && identical(call[[option]], tryCatch(as.name(options[[option]]), error = function(error) NULL))
    if (is.atomic(options[[option]]) && length(options[[option]]) == 1 && !is_column) {
      call[[option]] <- options[[option]]
    }
  }
  call
}

# For the report. do.call() puts whole data frames into a call, and a wrapper's dots leave only ..1.
call_text <- function(call) {
  is_unreadable <- function(argument) {
    if (is.language(argument)) grepl("^[.][.][0-9]+$", deparse(argument)[1]) else is.object(argument) || length(argument) > 20
  }
  for (place in setdiff(which(vapply(as.list(call), is_unreadable, NA)), 1)) {
    call[[place]] <- as.name(if (isTRUE(nzchar(names(call)[place]))) names(call)[place] else "value")
  }
  text <- paste(trimws(deparse(call, width.cutoff = 500, control = "niceNames")), collapse = " ")
  # Systems limit the length of an environment variable.
  if (nchar(text, "bytes") > 30000) paste(substr(text, 1, 7000), "...") else text
}

#' A fit's formula, and fitting again with changes
#'
#' @param x,object The result of [cv_vgpencr()], [vgpencr()] or [infer_vgpencr()].
#' @param formula. Changes to the formula, such as `. ~ . + age`.
#' @param ... For `update()`, arguments to change. `NULL` removes one.
#' @param evaluate Whether to fit, or only to give the call.
#' @param env The environment that the formula gets.
#' @return `formula()` gives the formula, with R's constants written out. `update()` gives a new fit. It looks for the data by name, from
#'   where it is called.
#' @examplesIf has_vgpencr_program()
#' fit <- vgpencr(mpg ~ wt + hp, mtcars, level = 0.95)
#' formula(update(fit, . ~ . + qsec))
#' @importFrom stats update
#' @export
update.vgpencr <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter. It is the name in stats.
  call <- object[["call"]]
  if (is.null(call)) {
    refuse("bad-input", "This fit was saved by an earlier release, which kept no call to update. Fit it again.")
  }
  if (!missing(formula.)) {
    if (is.null(call[["formula"]])) {
      refuse("bad-input", "This fit is of a matrix, and has no formula to update. Give another `x`.")
    }
    call$formula <- updated_formula(stats::formula(object), stats::as.formula(formula.))
  }
  changes <- eval(substitute(alist(...)))
  require_names(changes)
  call <- as.call(utils::modifyList(as.list(call), changes))
  if (!evaluate) {
    return(call)
  }
  call[[1]] <- call("::", quote(vgpencr), call[[1]])
  eval(call, parent.frame())
}

# stats::update() cannot expand a `.` without the data, and would put the old terms into ns(., df = 3).
updated_formula <- function(old, new) {
  fill <- function(piece, filling) {
    if (identical(piece, quote(.))) {
      filling
    } else if (is_call_of(piece, c("+", "-", "*", ":", "/", "^", "(", "keep"))) {
      as.call(c(piece[[1]], lapply(as.list(piece)[-1], fill, filling)))
    } else {
      piece
    }
  }
  right <- fill(new[[length(new)]], without_inner(old[[3]], removed_terms(new[[length(new)]])))
  left <- if (length(new) == 3) do.call(substitute, list(new[[2]], list(. = old[[2]]))) else old[[2]]
  joined <- call("~", left, right)
  bare_formula(if (has_wildcard(right)) joined else stats::update.formula(stats::as.formula(joined), . ~ .))
}

is_call_of <- function(piece, names) {
  is.call(piece) && deparse(piece[[1]])[1] %in% names
}

removed_terms <- function(terms) {
  if (!is_call_of(terms, c("+", "-", "(", "keep"))) {
    return(list())
  }
  is_removal <- is_call_of(terms, "-") && length(terms) == 3
  c(removed_terms(terms[[2]]), if (is_removal) list(terms[[3]]) else if (length(terms) == 3) removed_terms(terms[[3]]))
}

# To R's formulas keep(a + b) is one term, so `- a` would leave a in the model.
without_inner <- function(terms, removed) {
  if (is_call_of(terms, c("+", "-", "(")) && length(removed) > 0) {
    is_searched <- seq_along(terms) == 2 | (seq_along(terms) == 3 & is_call_of(terms, "+"))
    return(as.call(replace(as.list(terms), is_searched, lapply(as.list(terms)[is_searched], without_inner, removed))))
  }
  if (!is_call_of(terms, c("keep", "group")) || length(removed) == 0) {
    return(terms)
  }
  parts <- as.list(terms)
  is_term <- seq_along(parts) > 1 & !nzchar(c(names(parts), character(length(parts)))[seq_along(parts)])
  parts[is_term] <- lapply(parts[is_term], function(part) without_terms(without_inner(part, removed), removed))
  is_empty <- is_term & vapply(parts, identical, NA, 1)
  if (any(is_term & !is_empty)) as.call(parts[!is_empty]) else 1
}

# Gives 1 where nothing is left.
without_terms <- function(terms, removed) {
  rest <- Reduce(function(rest, term) call("-", rest, term), removed, terms)
  if (has_wildcard(rest)) {
    return(rest)
  }
  labels <- function(terms) attr(stats::terms(stats::as.formula(call("~", terms))), "term.labels")
  left <- labels(rest)
  if (identical(left, labels(terms))) terms else if (length(left) == 0) 1 else str2lang(paste(left, collapse = " + "))
}

has_wildcard <- function(terms) {
  any(c(".", "cols") %in% all.names(terms))
}

# Without its environment, which saveRDS() would save with all that is in it.
bare_formula <- function(formula) {
  if (is.call(formula)) as.call(as.list(formula)) else formula
}

#' @rdname update.vgpencr
#' @importFrom stats formula
#' @export
formula.vgpencr <- function(x, ..., env = parent.frame()) {
  warn_of_idle("formula", list(...), "See ?update.vgpencr.")
  written <- x[["call"]][["formula"]]
  stats::as.formula(if (is.null(written)) x$summary$formula else written, env)
}
