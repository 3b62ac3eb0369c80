test_that("another rule gives the coefficients and predictions of a run with that rule", {
  fit <- suppressWarnings(cv_vgpencr(mpg ~ wt + hp + qsec + drat, mtcars, folds = 4, rule = "1se"), classes = "vgpencr_warning")
  lowest <- cv_vgpencr(mpg ~ wt + hp + qsec + drat, mtcars, folds = 4, rule = "min")
  expect_gt(fit$summary$lambda, lowest$summary$lambda)
  expect_equal(coef(fit, rule = "min"), coef(lowest), tolerance = 1e-6)
  expect_equal(predict(fit, mtcars, lambda = lowest$summary$lambda), predict(lowest, mtcars), tolerance = 1e-6)
  expect_error(predict(fit, mtcars, rule = "min", interval = 0.5), "its own model", class = "vgpencr_error")
})

test_that("a path without a model gives one at a lambda, with indicators after the columns of x", {
  x <- as.matrix(airquality[c("Solar.R", "Wind", "Ozone")])
  path <- vgpencr(x, airquality$Temp, missing = "indicator", lambdas = 5)
  coefficients <- coef(path, lambda = path$path$lambda[5])
  expect_named(coefficients, c("(Intercept)", colnames(x), "is.na(Solar.R)", "is.na(Ozone)"))
  expect_identical(coefficients, coef(path)[names(coefficients), 5])
})
