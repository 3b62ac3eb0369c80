# Writes assess.expected.json: R fits one half of a table without a penalty, and judges that model on the other half.
# Run it in this folder. Needs survival and jsonlite. survival.R credits the public data.
library(survival)
strict <- coxph.control(eps = 1e-12, toler.chol = 1e-13, iter.max = 50)
jackknife <- function(data, statistics) {
  replicates <- sapply(unique(data$unit), function(unit) statistics(data[data$unit != unit, ]))
  apply(replicates, 1, function(values) sqrt(sum((values - mean(values))^2) * (length(values) - 1) / length(values)))
}

# The new rows are those whose unit is even. The slope and the intercept have the fits' own errors where the family fixes the
# variance, and all else has the jackknife's.
judged <- function(table, family, response, terms, special, weights, unit, judge) {
  data <- read.csv(paste0(table, ".csv"))
  data$unit <- if (is.null(unit)) seq_len(nrow(data)) else data[[unit]]
  data$weight <- if (is.null(weights)) 1 else data[[weights]]
  data$shift <- if ("offset(o)" %in% special) data$o else 0
  formula <- function(terms) paste(response, "~", paste(c(terms, special), collapse = " + "))
  found <- suppressWarnings(judge(formula(terms), data[data$unit %% 2 == 1, ], data[data$unit %% 2 == 0, ]))
  c(list(table = table, family = family, formula = formula(sprintf("keep(%s)", terms)), weights = weights, unit = unit), found)
}

# The statistics are the error, the slope, the intercept and the metrics, in that order.
by_glm <- function(family, response, special = NULL, weights = NULL) {
  judged("responses", family, response, c("x1", "x2", "x7", "x8"), special, weights, NULL, function(formula, old, new) {
    new$link <- predict(glm(as.formula(formula), family, old, weights = weight), new)
    counts <- as.matrix(eval(str2lang(response), new))
    new$trials <- if (ncol(counts) == 2) rowSums(counts) else 1
    new$seen <- counts[, 1] / new$trials
    fits <- function(rows) {
      lapply(c(seen ~ I(link - shift) + offset(shift), seen ~ offset(link), seen ~ 0 + offset(link), seen ~ offset(shift)), function(form) {
        environment(form) <- environment()
        glm(form, family, rows, weights = weight * trials, control = list(epsilon = 1e-12))
      })
    }
    statistics <- function(rows) {
      fitted <- fits(rows)
      single <- with(rows, data.frame(link, seen = rep(1:0, each = nrow(rows)), weight = weight * trials * c(seen, 1 - seen)))
      single <- single[single$weight > 0, ]
      c(
        deviance(fitted[[3]]) / sum(rows$weight), coef(fitted[[1]])[2], coef(fitted[[2]]),
        if (family == "binomial") concordance(seen ~ link, single, weights = weight)$concordance,
        if (family == "binomial") with(single, weighted.mean((seen - plogis(link))^2, weight))
      )
    }
    errors <- jackknife(new, statistics)
    if (family == "binomial" && is.null(weights) && ncol(counts) == 1) {
      errors[2:3] <- sqrt(c(vcov(fits(new)[[1]])[2, 2], vcov(fits(new)[[2]])))
    }
    list(values = statistics(new), errors = errors, nullError = deviance(fits(new)[[4]]) / sum(new$weight))
  })
}

by_coxph <- function(table, response, terms, special = NULL, weights = NULL, unit = NULL, time = NULL, family = "cox") {
  ties <- if (family == "cox") "efron" else "exact"
  outcome <- if (family == "cox") response else sprintf("Surv(rep(1, length(%s)), %s)", response, response)
  strata <- grep("strata", special, value = TRUE)
  form <- function(terms) as.formula(paste(outcome, "~", paste(terms, collapse = " + ")), parent.frame())
  judged(table, family, response, terms, special, weights, unit, function(formula, old, new) {
    fit <- coxph(form(c(terms, special)), old, weights = weight, ties = ties, control = strict, model = TRUE, x = TRUE)
    new$link <- drop(as.matrix(new[terms]) %*% coef(fit)) + new$shift
    new$weight <- new$weight / mean(new$weight)
    if (family == "cox") {
      times <- eval(str2lang(response), new)
      stratum <- function(rows) if (length(strata) > 0) as.character(eval(str2lang(strata), rows)) else rep("all", nrow(rows))
      curves <- lapply(seq_len(nrow(new)), function(row) survfit(fit, new[row, ], se.fit = FALSE))
      hazard <- function(at) mapply(function(curve, time) c(0, curve$cumhaz)[findInterval(time, curve$time) + 1], curves, at)
      new$expected <- hazard(times[, ncol(times) - 1]) - if (ncol(times) == 3) hazard(times[, 1]) else 0
      last <- tapply(fit$y[, ncol(times) - 1], stratum(old), max)[stratum(new)]
      new$seen <- times[, "status"] * (times[, ncol(times) - 1] <= last)
    }
    refit <- function(rows, terms) coxph(form(c(terms, strata)), rows, weights = weight, ties = ties, control = strict)
    statistics <- function(rows) {
      c(
        -2 * refit(rows, "offset(link)")$loglik[1] / sum(rows$weight), coef(refit(rows, c("I(link - shift)", "offset(shift)"))),
        if (family == "cox") log(sum(rows$weight * rows$seen) / sum(rows$weight * rows$expected)),
        concordance(form(c("link", strata)), rows, weights = weight, reverse = TRUE)$concordance
      )
    }
    errors <- jackknife(new, statistics)
    if (is.null(weights) && !any(grepl("cluster", special))) {
      errors[2] <- sqrt(vcov(refit(new, c("I(link - shift)", "offset(shift)"))))
      errors[3] <- if (family == "cox") 1 / sqrt(sum(new$seen)) else errors[3]
    }
    observed <- if (!is.null(time)) summary(survfit(form("1"), new, weights = weight, robust = TRUE), time)
    list(
      values = statistics(new), errors = errors, nullError = -2 * refit(new, "offset(shift)")$loglik[1] / nrow(new), time = time,
      survival = if (!is.null(time)) c(weighted.mean(exp(-hazard(time)), new$weight), observed$surv, observed$std.err)
    )
  })
}

cases <- list(
  gaussian = by_glm("gaussian", "y", "offset(o)", "w"),
  binomial = by_glm("binomial", "ill", "offset(o)"),
  `binomial-weights` = by_glm("binomial", "ill", weights = "w"),
  trials = by_glm("binomial", "cbind(count, fold)"),
  poisson = by_glm("poisson", "count", "offset(o)", "w"),
  cox = by_coxph("responses", "Surv(time, status)", c("x1", "x2", "x7", "x8"), "offset(o)", "w", time = 5),
  strata = by_coxph("survival/veteran", "Surv(time, status)", c("trt", "karno", "age"), "strata(celltype)", time = 60),
  `start-stop` = by_coxph("survival/heart", "Surv(start, stop, event)", c("age", "year", "transplant"), "cluster(id)", "w", "id"),
  matched = by_coxph("survival/infert", "case", c("spontaneous", "induced"), "strata(stratum)", unit = "stratum", family = "binomial")
)
lines <- vapply(cases, jsonlite::toJSON, "", auto_unbox = TRUE, digits = 10, null = "null")
writeLines(c("{", paste0('  "', names(cases), '": ', lines, c(rep(",", length(cases) - 1), "")), "}"), "assess.expected.json")
