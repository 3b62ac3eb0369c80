#' Coefficients
#'
#' @param object The result of [cv_vgpencr()], [vgpencr()] or [infer_vgpencr()].
#' @param ... Refused.
#' @param rule,lambda Another model of the fit's path: the one that `"min"`, `"paired"` or `"1se"` picks from the error curve, or the
#'   one at this lambda. Between two steps of the path the coefficients are interpolated, with a warning.
#' @return A named vector in the data's units, with 0 for the groups that were dropped, or under the hybrid prior their
#'   background. A fit from a matrix has them in the order of its columns, and a column in several groups has the sum of its copies.
#'   A path without a model gives a matrix with a column for each lambda, and a row for each
#'   coefficient that is ever not 0. An inference gives the estimates of its kept and significant groups.
#' @examplesIf has_vgpencr_program()
#' coef(vgpencr(mpg ~ wt + hp + qsec, mtcars, lambdas = 5))
#' @export
coef.vgpencr <- function(object, ..., rule = NULL, lambda = NULL) {
  refuse_arguments("coef", ...)
  choice <- list(rule = rule, lambda = lambda)
  if (inherits(object, "vgpencr_inference")) {
    if (picks_other_model(choice)) {
      refuse("bad-input", "An inference has no path, so it takes neither `rule` nor `lambda`.")
    }
    return(stats::setNames(object$intervals$estimate, object$intervals$column))
  }
  table <- if (picks_other_model(choice)) other_coefficients(object, choice) else object[["coefficients"]]
  if (is.null(table)) {
    return(path_matrix(object))
  }
  columns <- c("(Intercept)", object[["x"]]$names, sprintf("is.na(%s)", object[["x"]]$names))
  if (all(table$column %in% columns)) {
    table <- table[order(match(table$column, columns)), ]
  }
  coefficients <- stats::setNames(table$coefficient, table$column)
  if (has_overlap(object, table)) rowsum(coefficients, table$column, reorder = FALSE)[, 1] else coefficients
}

has_overlap <- function(fit, table) {
  model <- if (is.null(fit[["model"]])) jsonlite::parse_json(fit$all_models)$frame else jsonlite::parse_json(fit$model)
  # The model of a wide matrix leaves out its idle groups, which only the table lists.
  parts <- if (is.null(model[["left_out"]])) unlist(lapply(model$groups, `[[`, "terms"), recursive = FALSE) else table$column
  anyDuplicated(parts) > 0
}

path_matrix <- function(fit) {
  entries <- fit$path_coefficients
  # Two groups may name a column alike.
  keys <- paste(match(entries$group, entries$group), entries$column)
  is_first <- !duplicated(keys)
  path <- matrix(0, sum(is_first), nrow(fit$path), dimnames = list(entries$column[is_first], signif(fit$path$lambda, 4)))
  path[cbind(match(keys, keys[is_first]), entries$step)] <- entries$coefficient
  path
}

#' Confidence intervals
#'
#' Only [infer_vgpencr()] gives intervals: those of a selected and penalised fit would not cover.
#'
#' @param object The result of [infer_vgpencr()].
#' @param parm The coefficients, by name or number. By default, all of the kept and significant groups.
#' @param level The level that [infer_vgpencr()] was given, as no other was computed.
#' @param ... Refused.
#' @return A matrix with the lower and upper limit of each coefficient. Under separation, a limit may be infinite or `NA`.
#' @examplesIf has_vgpencr_program()
#' confint(infer_vgpencr(stations ~ keep(depth) + mag + lat, quakes, repeats = 10, level = 0.9))
#' @export
confint.vgpencr <- function(object, parm, level = object$summary[["level"]], ...) {
  refuse_arguments("confint", ...)
  if (!inherits(object, "vgpencr_inference")) {
    refuse("bad-input", "A fit has no valid intervals, as its groups were selected on the same rows. Use infer_vgpencr().")
  }
  check_level(object, level)
  limits <- cbind(object$intervals$lower, object$intervals$upper)
  dimnames(limits) <- list(object$intervals$column, paste(signif(50 * (1 + c(-level, level)), 4), "%"))
  if (missing(parm)) {
    return(limits)
  }
  if (is.character(parm) && !all(parm %in% rownames(limits))) {
    absent <- setdiff(parm, rownames(limits))[1]
    refuse("bad-input", "'", absent, "' has no interval. Only kept and significant groups have one.")
  }
  limits[parm, , drop = FALSE]
}

# Limits cannot be rescaled: each has its own degrees of freedom, some are profiled, and the level decides which groups are refitted.
check_level <- function(inference, level) {
  own <- inference$summary[["level"]]
  if (!isTRUE(all.equal(unname(level), own))) {
    refuse("bad-input", "The intervals have level ", own, ". For another, run infer_vgpencr() again with that `level`.")
  }
}
