skip_without_program()

inference <- infer_vgpencr(
  case ~ keep(ns(log(age), df = 2) + education + spontaneous) + induced, infert, family = binomial, repeats = 2,
  contrast = list(age = c(40, 25), education = c("12+ yrs", "6-11yrs")), reference = c(age = 25)
)
classical <- glm(
  case ~ splines::ns(log(age), df = 2) + education + spontaneous + induced, binomial, infert, control = list(epsilon = 1e-12)
)

# The estimate and Wald's limits for a first row against a second. A refit's standard errors are held to glm's within 1e-3.
difference <- function(age = 30, education = "6-11yrs") {
  rows <- data.frame(age, education, spontaneous = 0, induced = 0)
  weights <- -diff(model.matrix(delete.response(terms(classical)), rows, xlev = classical$xlevels))
  drop(weights %*% coef(classical)) + c(0, -1, 1) * qnorm(0.975) * sqrt(drop(weights %*% vcov(classical) %*% t(weights)))
}

test_that("a contrast and its interval are those of glm", {
  expected <- rbind(difference(age = c(40, 25)), difference(education = c("12+ yrs", "6-11yrs")))

  expect_equal(unname(as.matrix(inference$contrasts[c("estimate", "lower", "upper")])), expected, tolerance = 1e-3)
  expect_equal(inference$contrasts$ratio, exp(expected[, 1]), tolerance = 1e-5)
})

test_that("a curve runs over the variable itself, against the reference value", {
  curve <- inference$curves

  expect_equal(range(curve$value), range(infert$age))
  expect_equal(curve$ratio[curve$value == 25], 1)
  expect_equal(with(curve[60, ], c(estimate, lower, upper)), difference(age = c(curve$value[60], 25)), tolerance = 1e-3)
})

test_that("the plot has the contrasts, and no coefficient of a basis", {
  labels <- readable_intervals(inference)$label

  expect_true(all(c("age 40 against 25", "spontaneous") %in% labels))
  expect_false(any(grepl("ns(", labels, fixed = TRUE)))
  withr::local_pdf(NULL)
  expect_identical(plot(inference), inference)
})

test_that("a contrast that has no one value is refused", {
  expect_error(
    infer_vgpencr(case ~ age + I(age * parity), infert, family = binomial, contrast = list(age = c(40, 25))), "no one value",
    class = "vgpencr_bad_input"
  )
})

test_that("a variable that also makes the strata has no contrast between them, and its curve a warning", {
  compare <- function(...) {
    infer_vgpencr(
      Surv(time, status) ~ keep(ns(age, df = 2)) + karno + strata(cut(age, c(0, 60, 100))), survival::veteran,
      family = "cox", repeats = 1, ...
    )
  }

  expect_error(compare(contrast = list(age = c(70, 50))), "different strata", class = "vgpencr_bad_input")
  expect_warning(compare(contrast = list(age = c(55, 45))), "only within a stratum")
})
