#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' Tidy a fit, as broom does
#'
#' @param x The result of [cv_vgpencr()], [vgpencr()] or [infer_vgpencr()].
#' @param by `"term"` for a row for each coefficient, or `"group"` for one for each group.
#' @param exponentiate Whether to give odds, rate or hazard ratios in place of coefficients.
#' @param ... Unused, as broom's conventions ask.
#' @return A data frame. `tidy()` gives `term`, `group` and `estimate`. An inference adds `conf.low`, `conf.high` and the
#'   group's family-wise `p.value`, and a path without a model adds `step` and `lambda`. `glance()` gives one row about
#'   the run.
#' @examplesIf has_vgpencr_program()
#' fit <- cv_vgpencr(mpg ~ wt + hp + factor(gear), mtcars, folds = 5)
#' tidy(fit)
#' tidy(fit, by = "group")
#' glance(fit)
#' @export
tidy.vgpencr <- function(x, by = c("term", "group"), exponentiate = FALSE, ...) {
  if (match.arg(by) == "group") {
    return(tidy_groups(x))
  }
  terms <- tidy_terms(x)
  if (exponentiate) {
    scaled <- intersect(c("estimate", "conf.low", "conf.high"), names(terms))
    terms[scaled] <- lapply(terms[scaled], exp)
  }
  terms
}

tidy_terms <- function(fit) {
  if (inherits(fit, "vgpencr_inference")) {
    table <- fit$intervals
    data.frame(
      term = table$column, group = table$group, estimate = table$estimate, conf.low = table$lower, conf.high = table$upper,
      p.value = fit$significance$p_value[match(table$group, fit$significance$group)]
    )
  } else if (is.null(fit[["coefficients"]])) {
    table <- fit$path_coefficients
    data.frame(
      term = table$column, group = table$group, estimate = table$coefficient,
      step = table$step, lambda = fit$path$lambda[table$step]
    )
  } else {
    table <- fit$coefficients
    data.frame(term = table$column, group = table$group, estimate = table$coefficient)
  }
}

tidy_groups <- function(fit) {
  table <- fit[[if (inherits(fit, "vgpencr_inference")) "significance" else "selection"]]
  if (is.null(table)) {
    refuse("bad-input", "A path selects no groups. Use cv_vgpencr(), or give vgpencr() a `lambda` or a `level`.")
  }
  stats::setNames(table, sub("^p_value$", "p.value", names(table)))
}

#' @rdname tidy.vgpencr
#' @export
glance.vgpencr <- function(x, ...) {
  run <- x$summary
  among <- function(keys) run[intersect(keys, names(run))]
  figures <- c(
    list(nobs = run[["rows"]]),
    among(c("rows_dropped", "columns", "groups", "family", "events", "folds", "repeats", "rule", "lambda", "level")),
    list(selected = if (!is.null(x[["selection"]])) sum(x$selection$selected)),
    lapply(among(c("error", "auc", "brier", "concordance")), `[[`, "mean")
  )
  as.data.frame(Filter(Negate(is.null), figures))
}
