#' Select groups of variables
#'
#' `cv_vgpencr()` picks lambda by cross-validation. `vgpencr()` fits the path on all rows, and with `lambda` or `level`
#' picks a model from it. Give a formula, in which each term is one group, or a matrix and its groups, as to grpreg.
#'
#' The program reads the formula, and knows `ns()`, `bs()`, `poly()`, `factor()`, `Surv()`, `offset()` and the usual
#' transforms without their packages. `keep(x)` is never dropped, `group(a, b)` joins terms, and `ns(., df = 4)` is a
#' spline in each column. A variable that is no column of `data` may be a constant, such as `k` in `ns(x, df = k)`.
#' `strata()` gives a Cox model's strata, or a binary response's matched sets, and `cluster(id)` is `fold_by = "id"`.
#' The response may be a `Surv` column, also with start times. Factors get treatment contrasts against their first level.
#' Rows with missing values, among them haven's user-missing codes, are dropped with a warning.
#' `missing = "indicator"` keeps those that lack only predictors, and marks what they lack.
#'
#' @param formula The model, such as `y ~ ns(age, df = 4) + site * dose`, or its text.
#' @param data A data frame, or the path of a CSV, Excel or Parquet file.
#' @param x A matrix, which may be sparse, or a data frame. It has no column for the intercept.
#' @param y The response. For `family = "cox"`, a `Surv` object, or a matrix of times and statuses.
#'   For `family = "binomial"`, it may be a matrix with the columns `successes` and `failures`.
#' @param group The group of each column of `x`, in their order or by their names. Columns of group 0 are never dropped.
#'   By default each column is a group.
#' @param ... The program's options, with `_` for `-`. `docs/reference/options.md` has them all. The most used are:
#'   * `family`: `"gaussian"`, `"binomial"`, `"poisson"` or `"cox"`, or R's own, such as `binomial`; and `event`, the class
#'     that is the event.
#'   * `prior`: `"horseshoe"`, `"adaptive"` or `"hybrid"`.
#'   * `folds`, `repeats`, `rule` and `nested`, for cross-validation.
#'   * `seed`, which is 1 by default. [set.seed()] has no effect.
#'   * `weights`, `fold_column`, `fold_by` and `stratify`: the name of a column, an expression in the columns, or a value for each row.
#'   * `subset`: the rows to use, as a condition on the columns or by their numbers.
#'   * `keep_data = FALSE` leaves the rows out of the result, which then has no [fitted.vgpencr()].
#'   * `reference`, such as `c(age = 50)`: the values that curves are compared with.
#'   * `groups`: a data frame with the columns `column`, `group` and perhaps `weight`.
#'   * `genotypes`: the prefix of PLINK files; and `window`, such as `"100kb"` or a number of variants, which groups them.
#'   * `out`: a folder that keeps the result files. The same call resumes an interrupted run there.
#'   * `listen`: `"host:port"`, where `vgpencr-worker` processes may join; and `slots`, the fits to run here at once.
#'   * `progress`: whether to show it. By default, in interactive sessions.
#' @return An object of class `vgpencr`, which needs no file and can be saved by [saveRDS()]. It is a list with a data
#'   frame for each of the program's result files: `selection` and `coefficients` where there is a model, `cv_curve` and
#'   `repeats` from `cv_vgpencr()`, and `path` and `path_coefficients` from `vgpencr()`. `summary` has the run in numbers.
#' @seealso [coef.vgpencr()], [predict.vgpencr()], [plot.vgpencr()], [tidy.vgpencr()], [open_report()],
#'   [fitted.vgpencr()], [update.vgpencr()], [assess_vgpencr()], [infer_vgpencr()], [vgpencr_conditions], [vgpencr_program()]
#' @examplesIf has_vgpencr_program()
#' fit <- cv_vgpencr(mpg ~ ns(wt, df = 2) + ns(hp, df = 2) + factor(gear) + qsec, mtcars, folds = 5)
#' fit
#'
#' x <- as.matrix(mtcars[c("wt", "disp", "hp", "drat", "qsec")])
#' coef(vgpencr(x, mtcars$mpg, group = c("size", "size", "power", "gearing", "power"), level = 0.95))
#' @export
cv_vgpencr <- function(x, ...) {
  UseMethod("cv_vgpencr", first_or_formula(x, ...names()))
}

#' @rdname cv_vgpencr
#' @export
cv_vgpencr.formula <- function(formula, data, ...) {
  run_job("cv", formula_problem(formula, data), options_among(data, parent.frame(), ...), match.call())
}

#' @rdname cv_vgpencr
#' @export
cv_vgpencr.default <- function(x, y, group = NULL, ...) {
  run_job("cv", matrix_problem(x, y, group), options_among(NULL, parent.frame(), ...), match.call())
}

#' @rdname cv_vgpencr
#' @export
vgpencr <- function(x, ...) {
  UseMethod("vgpencr", first_or_formula(x, ...names()))
}

#' @rdname cv_vgpencr
#' @export
vgpencr.formula <- function(formula, data, ...) {
  run_job("fit", formula_problem(formula, data), options_among(data, parent.frame(), ...), match.call())
}

#' @rdname cv_vgpencr
#' @export
vgpencr.default <- function(x, y, group = NULL, ...) {
  run_job("fit", matrix_problem(x, y, group), options_among(NULL, parent.frame(), ...), match.call())
}

#' P-values and intervals that survive selection
#'
#' Selects groups on one half of the rows and tests them on the other, over many random splits.
#'
#' @inheritParams cv_vgpencr
#' @param ... The program's options, as for [cv_vgpencr()]. `repeats` is the number of splits, and `level` that of the
#'   intervals. `contrast`, such as `list(age = c(70, 50), stage = c("III", "II"))`, compares one value of a variable with another.
#' @return An object of class `vgpencr_inference`: a list with the data frames `significance`, of each group's
#'   family-wise p-value and a kept group's own, `intervals`, of the coefficients of kept and significant groups, and
#'   `curves`, of their curves against a reference value, which `effects` has centred. `contrasts` has those that were asked for.
#'   `sets` has the credible sets: groups that cannot be told apart, of which one has an effect.
#' @seealso [confint.vgpencr()], [tidy.vgpencr()], [open_report()]
#' @examplesIf has_vgpencr_program()
#' inference <- infer_vgpencr(stations ~ ns(mag, df = 3) + depth + lat + long, quakes, repeats = 10)
#' inference
#' confint(inference)
#' @export
infer_vgpencr <- function(x, ...) {
  UseMethod("infer_vgpencr", first_or_formula(x, ...names()))
}

#' @rdname infer_vgpencr
#' @export
infer_vgpencr.formula <- function(formula, data, ...) {
  run_job("infer", formula_problem(formula, data), options_among(data, parent.frame(), ...), match.call())
}

#' @rdname infer_vgpencr
#' @export
infer_vgpencr.default <- function(x, y, group = NULL, ...) {
  run_job("infer", matrix_problem(x, y, group), options_among(NULL, parent.frame(), ...), match.call())
}

# What to dispatch on. A formula may be named and come later, as after a pipe, and it may be a text.
first_or_formula <- function(x, names) {
  if ("formula" %in% names || is_text(x)) stats::formula(NULL) else x
}

run_job <- function(command, problem, options, call) {
  force(problem)
  call <- settled_call(call, c(cv = "cv_vgpencr", fit = "vgpencr", infer = "infer_vgpencr")[[command]], options, problem$written)
  keeps_data <- !isFALSE(options[["keep_data"]])
  options[["keep_data"]] <- NULL
  settled <- with_row_options(problem, options)
  problem <- settled$problem
  options <- settled$options
  refuse_unnamed_counts(problem, options[["family"]])
  progress <- c(options[["progress"]], interactive())[1]
  options[["progress"]] <- NULL
  with_scratch(function(scratch) {
    kept <- options[["out"]]
    options[["out"]] <- if (is.null(kept)) file.path(scratch, "results") else kept
    arguments <- stage(problem, c(list(formula = problem$formula), options), scratch)
    printed <- run_program(c(command, arguments), scratch, progress, call)
    results <- read_results(options[["out"]], c(names(problem$columns), problem$sparse$names))
    if (!is.null(results$predictions) && !is.null(problem$places)) {
      results$predictions$row <- as.double(problem$places[results$predictions$row])
    }
    results$call <- call
    results$training <- if (keeps_data && !is.null(results[["model"]])) training_rows(problem, options)
    structure(
      c(Filter(Negate(is.null), results), read_messages(options[["out"]], printed, !is.null(kept)), list(x = problem[["x"]])),
      class = c(switch(command, cv = "cv_vgpencr", infer = "vgpencr_inference"), "vgpencr")
    )
  })
}
