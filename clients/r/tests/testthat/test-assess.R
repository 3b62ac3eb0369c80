skip_without_program()
skip_if_not_installed("survival")

test_that("the guide's model of rotterdam has on gbsg the C and the calibration that survival computes", {
  rotterdam <- transform(
    survival::rotterdam,
    years = ifelse(recur == 1, rtime, dtime) / 365.25, status = pmax(recur, death), size = factor(size, labels = c("small", "mid", "large"))
  )
  gbsg <- transform(survival::gbsg, years = rfstime / 365.25, size = cut(size, c(0, 20, 50, Inf), c("small", "mid", "large")))
  model <- Surv(years, status) ~ keep(hormon) + ns(age, df = 3) + meno + size + I(grade > 2) + ns(log(nodes), df = 2) + log1p(pgr) +
    log1p(er)
  expect_warning(fit <- cv_vgpencr(model, rotterdam, family = "cox", subset = nodes > 0), "not proportional in log1p")
  validation <- suppressWarnings(assess_vgpencr(fit, gbsg, times = c(2, 5)), classes = "vgpencr_extrapolation")

  predicted <- suppressWarnings(predict(fit, gbsg, type = "link", times = 5), classes = "vgpencr_extrapolation")
  outcome <- survival::Surv(gbsg$years, gbsg$status)
  ranking <- survival::concordance(outcome ~ predicted$prediction, reverse = TRUE)
  regression <- survival::coxph(outcome ~ predicted$prediction)
  observed <- summary(survival::survfit(outcome ~ 1), times = 5)
  figures <- validation$summary
  expect_equal(figures$concordance$mean, unname(ranking$concordance), tolerance = 1e-10)
  expect_equal(figures$concordance$se, sqrt(drop(ranking$var)), tolerance = 0.02)
  slope <- figures$calibration_slope
  expect_equal(c(slope$mean, slope$lower, slope$upper), unname(c(coef(regression), confint(regression))), tolerance = 1e-6)
  at_five <- validation$calibration[validation$calibration$time == 5 & validation$calibration$group == 0, ]
  expect_equal(with(at_five, c(predicted, observed, se)), c(mean(predicted$survival_5), observed$surv, observed$std.err))
  expect_identical(tidy(validation)$measure, c("error", "concordance", "calibration_slope", "calibration_intercept"))
  expect_match(validation$report, "assess_vgpencr(fit = fit, newdata = gbsg, times = c(2, 5))", fixed = TRUE)
  withr::local_pdf(NULL)
  expect_identical(plot(validation), validation)
})

test_that("times in another unit get a warning", {
  fit <- vgpencr(Surv(time, status) ~ keep(age + trt), survival::veteran, family = "cox", lambda = 1) |>
    suppressWarnings(classes = "vgpencr_warning")

  expect_silent(assess_vgpencr(fit, survival::veteran))
  expect_warning(assess_vgpencr(fit, transform(survival::veteran, time = time / 30)), "unit of its training data")
})

test_that("a fit of a matrix is judged on a new matrix and its response", {
  x <- unname(as.matrix(quakes[c("mag", "depth")]))
  fit <- vgpencr(x, quakes$stations, level = 0.95, subset = 1:500)
  errors <- quakes$stations[501:600] - predict(fit, x[501:600, ])

  expect_equal(assess_vgpencr(fit, x[501:600, ], y = quakes$stations[501:600])$summary$error$mean, mean(errors^2))
  expect_error(assess_vgpencr(fit, x), "`y = `", class = "vgpencr_bad_input")
})
