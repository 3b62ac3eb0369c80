skip_without_program()
skip_if_not_installed("survival")

# coxph() knows its special terms by their bare names, and clogit() calls coxph() by its own.
list2env(mget(c("Surv", "strata", "cluster", "coxph"), asNamespace("survival")), environment())

all_kept <- function(result) {
  suppressWarnings(result, classes = "vgpencr_nothing_to_select")
}

test_that("strata, start times and clusters give the coefficients and the survival of coxph", {
  heart <- survival::heart
  expected <- coxph(Surv(start, stop, event) ~ age + transplant + strata(surgery) + cluster(id), heart)
  curves <- lapply(c(1, 100), function(row) summary(survival::survfit(expected, heart[row, ]), c(30, 365), extend = TRUE)$surv)

  formula <- Surv(start, stop, event) ~ keep(age + transplant) + strata(surgery) + cluster(id)
  fit <- all_kept(vgpencr(formula, heart, family = "cox", lambda = 1))

  expect_equal(coef(fit), coef(expected), tolerance = 1e-5)
  expect_equal(unname(as.matrix(predict(fit, heart[c(1, 100), ], times = c(30, 365))[-1])), do.call(rbind, curves), tolerance = 1e-5)
})

test_that("a Surv object with start times is a response, and its sources stay out of the dot", {
  data <- survival::heart[c("start", "stop", "event", "age", "surgery")]
  expected <- coef(coxph(Surv(start, stop, event) ~ age + surgery, data))
  x <- data[c("age", "surgery")]
  data$s <- Surv(data$start, data$stop, data$event)
  fitted <- function(...) coef(all_kept(vgpencr(..., family = "cox", lambda = 1)))

  expect_equal(fitted(s ~ keep(.), data), expected, tolerance = 1e-5)
  expect_equal(fitted(x, data$s, c(0, 0)), expected, tolerance = 1e-5)
  expect_equal(fitted(x, cbind(stop = data$stop, start = data$start, status = data$event), c(0, 0)), expected, tolerance = 1e-5)
  expect_error(fitted(x, structure(data$s, strata = data$surgery)), "in a formula", class = "vgpencr_bad_response")
})

test_that("matched sets give the estimates and the intervals of clogit", {
  expected <- survival::clogit(case ~ spontaneous + induced + strata(stratum), datasets::infert)

  formula <- case ~ keep(spontaneous + induced) + strata(stratum)
  result <- all_kept(infer_vgpencr(formula, datasets::infert, family = "binomial", repeats = 1))

  expect_equal(coef(result), coef(expected), tolerance = 1e-5)
  expect_equal(unname(confint(result)), unname(confint(expected)), tolerance = 1e-5)
})
