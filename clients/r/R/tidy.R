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
#' @param conf.int Whether to give an inference's limits. By default they are given. Other fits have none.
#' @param conf.level The level that [infer_vgpencr()] was given. Any other is refused, as it was not computed.
#' @param ... Any other argument gets a warning.
#' @return A data frame. `tidy()` gives `term`, `group` and `estimate`, and a path without a model adds `step` and `lambda`.
#'   The hybrid prior adds `background`, which is that part of the coefficient, and whether the term's group is `selected`.
#'   An inference adds these:
#'   * `conf.low` and `conf.high`, which may be infinite or `NA` under separation.
#'   * `p.value`, as printed: a kept group's own, and any other's family-wise one. `adj.p.value` is always family-wise.
#'   * `fit`, `"kept"` or `"significant"`: the refit that the row comes from.
#'   * `at`: where an effect beside its interactions is taken.
#'
#'   `glance()` gives one row about the run.
#' @examplesIf has_vgpencr_program()
#' fit <- cv_vgpencr(mpg ~ wt + hp + factor(gear), mtcars, folds = 5)
#' tidy(fit)
#' tidy(fit, by = "group")
#' glance(fit)
#' @export
tidy.vgpencr <- function(x, by = c("term", "group"), exponentiate = FALSE, ...,
                         conf.int = NULL, conf.level = NULL) { # nolint: object_name_linter. These are broom's names.
  warn_of_idle("tidy", list(...))
  asked <- c(conf.int = if (isTRUE(as.logical(conf.int))) TRUE, conf.level = if (!is.null(conf.level)) TRUE)
  if (match.arg(by) == "group") {
    warn_of_idle("tidy", c(exponentiate = if (exponentiate) TRUE, asked), "A group has no one estimate.")
    return(tidy_groups(x))
  }
  if (!inherits(x, "vgpencr_inference")) {
    warn_of_idle("tidy", asked, "Only infer_vgpencr() gives valid intervals.")
  } else if (!is.null(conf.level) && !isFALSE(as.logical(conf.int))) {
    check_level(x, conf.level)
  }
  terms <- tidy_terms(x)
  if (isFALSE(as.logical(conf.int))) {
    terms[c("conf.low", "conf.high")] <- NULL
  }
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
      p_values(fit$significance)[match(table$group, fit$significance$group), ], table[intersect(c("fit", "at"), names(table))],
      row.names = NULL
    )
  } else if (is.null(fit[["coefficients"]])) {
    table <- fit$path_coefficients
    data.frame(
      term = table$column, group = table$group, estimate = table$coefficient,
      step = table$step, lambda = fit$path$lambda[table$step]
    )
  } else {
    table <- fit$coefficients
    terms <- data.frame(term = table$column, group = table$group, estimate = table$coefficient)
    if (!is.null(table[["background"]])) {
      terms$background <- table$background
      terms$selected <- !table$group %in% fit$selection$group[!fit$selection$selected]
    }
    terms
  }
}

tidy_groups <- function(fit) {
  table <- fit[[if (inherits(fit, "vgpencr_inference")) "significance" else "selection"]]
  if (is.null(table)) {
    refuse("bad-input", "A path selects no groups. Use cv_vgpencr(), or give vgpencr() a `lambda` or a `level`.")
  }
  if (is.null(table[["p_value"]])) table else cbind(table[setdiff(names(table), c("p_value", "own_p_value"))], p_values(table))
}

# An inference that an earlier release saved has only the family-wise ones.
p_values <- function(significance) {
  own <- significance[["own_p_value"]]
  adjusted <- significance$p_value
  data.frame(p.value = if (is.null(own)) adjusted else ifelse(is.na(own), adjusted, own), adj.p.value = adjusted)
}

#' @rdname tidy.vgpencr
#' @export
glance.vgpencr <- function(x, ...) {
  warn_of_idle("glance", list(...), "See ?tidy.vgpencr.")
  run <- x$summary
  among <- function(keys) run[intersect(keys, names(run))]
  figures <- c(
    list(nobs = run[["rows"]]),
    among(c("rows_dropped", "columns", "groups", "family", "events", "folds", "repeats", "rule", "lambda", "level")),
    list(selected = if (!is.null(x[["selection"]])) sum(x$selection$selected), background_share = run[["background"]][["share"]]),
    lapply(among(c("error", "auc", "brier", "concordance")), `[[`, "mean")
  )
  as.data.frame(Filter(Negate(is.null), figures))
}
